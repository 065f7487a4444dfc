using Jscd.Core;

namespace Jscd.Schemes.Ulp.Matrix;

/// <summary>The top bits of some symbols of one matrix, which narrow the guesses and check them (Bahmani, 4.1.3).</summary>
internal sealed class AuxiliaryBits
{
    public const int MaxBits = 3;

    private readonly int _bitsPerSymbol;
    private readonly List<Patch> _patches;

    // The symbols, with their other bits 0.
    private readonly Dictionary<(int Place, int Row), byte> _symbols = [];

    private AuxiliaryBits(int bitsPerSymbol, List<Patch> patches, Func<int, int, int> symbolAt)
    {
        (_bitsPerSymbol, _patches) = (bitsPerSymbol, patches);
        foreach ((int place, int row) in Cells())
        {
            _symbols[(place, row)] = (byte)(symbolAt(place, row) & Mask);
        }
    }

    private byte Mask => (byte)(0xFF00 >> _bitsPerSymbol);

    /// <param name="bitsPerSymbol">From 0 to <see cref="MaxBits"/>.</param>
    /// <param name="layout">The frame's matrices.</param>
    /// <param name="matrix">The one that is described.</param>
    /// <param name="stream">The codestream.</param>
    /// <param name="packets">Only this many first rows get any.</param>
    /// <param name="isChosen">The policy, by column and offset.</param>
    public static AuxiliaryBits Of(
        int bitsPerSymbol,
        MatrixLayout layout,
        int matrix,
        byte[] stream,
        int packets,
        Func<int, int, bool> isChosen
    )
    {
        List<Patch> patches = [];
        for (int place = 0; bitsPerSymbol > 0 && place < layout.Parity.Length; place++)
        {
            int column = layout.ColumnIn(matrix, place);
            int start = layout.StartOf(column);
            int rows = Math.Min(Math.Min(packets, layout.DataRowsOf(column)), stream.Length - start);
            for (int row = 0, first = 0; row <= rows; row++)
            {
                if (row == rows || !isChosen(column, start + row))
                {
                    Add(patches, new Patch(place, 1, first, row - first));
                    first = row + 1;
                }
            }
        }

        return new AuxiliaryBits(bitsPerSymbol, patches, (place, row) => stream[layout.StartOf(layout.ColumnIn(matrix, place)) + row]);
    }

    public static AuxiliaryBits Read(BinaryReader reader, int rows, int width)
    {
        int bitsPerSymbol = reader.Next(0, MaxBits);
        List<Patch> patches = [];
        for (int count = bitsPerSymbol == 0 ? 0 : reader.Next(0, rows * width); patches.Count < count;)
        {
            (int place, int row) = (reader.Next(0, width - 1), reader.Next(0, rows - 1));
            patches.Add(new Patch(place, reader.Next(1, width - place), row, reader.Next(1, rows - row)));
        }

        (int held, int heldBits) = (0, 0);
        int NextSymbol(int place, int row)
        {
            (held, heldBits) = heldBits < bitsPerSymbol ? ((held << 8) | reader.ReadByte(), heldBits + 8) : (held, heldBits);
            return held >> (heldBits -= bitsPerSymbol) << (8 - bitsPerSymbol);
        }

        return new AuxiliaryBits(bitsPerSymbol, patches, NextSymbol);
    }

    public byte[] ToBytes()
    {
        byte[] bits =
        [
            .. from cell in Cells() from bit in Enumerable.Range(0, _bitsPerSymbol) select (byte)((_symbols[cell] >> (7 - bit)) & 1),
        ];
        byte[] packed = new byte[(bits.Length + 7) / 8];
        Bits.Pack(bits, packed);
        int[] places = [_patches.Count, .. _patches.SelectMany(patch => (int[])[patch.Place, patch.Row, patch.Width, patch.Height])];
        return [.. Varints.Pack([_bitsPerSymbol, .. _bitsPerSymbol == 0 ? [] : places]), .. packed];
    }

    /// <summary>What is known of a column's erased symbols.</summary>
    public Hint[] HintsFor(int place, IEnumerable<int> erasedRows) =>
        [
            .. from erased in erasedRows.Index()
            where _symbols.ContainsKey((place, erased.Item))
            select new Hint(erased.Index, Mask, _symbols[(place, erased.Item)]),
        ];

    private static void Add(List<Patch> patches, Patch patch)
    {
        if (patches is [.., var last] && last with { Place = last.Place + last.Width, Width = 1 } == patch)
        {
            patches[^1] = last with { Width = last.Width + 1 };
        }
        else if (patch.Height > 0)
        {
            patches.Add(patch);
        }
    }

    private IEnumerable<(int Place, int Row)> Cells() =>
        from patch in _patches
        from place in Enumerable.Range(patch.Place, patch.Width)
        from row in Enumerable.Range(patch.Row, patch.Height)
        select (place, row);

    /// <summary>A rectangle of symbols.</summary>
    private readonly record struct Patch(int Place, int Width, int Row, int Height);
}
