using Jscd.Jpeg2000.Codestream;
using Jscd.Schemes.Ulp.Matrix;

namespace Jscd.Schemes.Ulp.Search;

/// <summary>All that can be checked of one column alone, given the headers that have been read.</summary>
/// <remarks>
/// A block that starts in the column has first passes that depend on no other column, and are short. Looking ahead to
/// them settles most columns before the search meets the long passes, which are slow to check and may span several.
/// </remarks>
internal sealed class ColumnChecks
{
    public ColumnChecks(ErasedStream stream, Outline outline, int column, Hint[] auxiliaryBits, bool looksAhead)
    {
        Column = column;
        Depth = stream.DeficitOf(column);
        OutlineVersion = outline.Version;
        DueBytes =
        [
            .. from symbol in Enumerable.Range(0, looksAhead ? stream.ErasedRowsOf(column).Length : 0)
            let known = outline.KnownByte(stream.OffsetOf(column, symbol))
            where known is not null
            select new Hint(symbol, byte.MaxValue, known.Value),
        ];
        Hints = [.. DueBytes.UnionBy(auxiliaryBits, hint => hint.Symbol)];
        (int start, int end) = (stream.Layout.StartOf(column), stream.Layout.StartOf(column + 1));
        for (int i = outline.PassAfter(start); i < outline.Passes.Count && outline.Passes[i].End <= end; i++)
        {
            Chunk pass = outline.Passes[i];
            EvidenceBits += stream.NextHole(start, end) < pass.End ? Trust.EvidenceBits(pass) : 0;
            int blockStart = outline.PassesOf(pass.Block)[0].Offset;
            int holes = looksAhead && blockStart >= start ? stream.HolesIn(blockStart, pass.End) : 0;
            if (holes == 0)
            {
                continue;
            }

            Probes.RemoveAll(probe => probe.Block == pass.Block);
            Probes.Add(pass);
            int bytesAfterHole = pass.End - stream.NextHole(blockStart, end);
            if (holes == 1 && Depth > 1 && (PivotProbe is not { } best || bytesAfterHole > best.End - stream.OffsetOf(column, Pivot)))
            {
                Pivot = stream.HolesIn(start, blockStart);
                PivotProbe = pass;
            }
        }

        if (Depth > 1 && Hints is [{ Mask: byte.MaxValue } whole, ..])
        {
            Pivot = whole.Symbol;
            PivotProbe = null;
        }
    }

    public int Column { get; }

    /// <summary>The symbols to guess.</summary>
    public int Depth { get; }

    /// <summary>The outline that the checks came from.</summary>
    public int OutlineVersion { get; }

    /// <summary>The erased symbols that the codestream's syntax fixes.</summary>
    public Hint[] DueBytes { get; }

    /// <summary>Those, and the auxiliary bits of the others.</summary>
    public Hint[] Hints { get; }

    /// <summary>The bits that are known of the erased symbols.</summary>
    public int HintBits => Hints.Sum(hint => byte.PopCount(hint.Mask));

    /// <summary>What the passes that end in the column can tell of a guess.</summary>
    public double EvidenceBits { get; }

    /// <summary>For each block that starts in the column, its last pass that ends there.</summary>
    public List<Chunk> Probes { get; } = [];

    /// <summary>With two symbols to guess, the one that can be settled first.</summary>
    public int Pivot { get; }

    /// <summary>A pass that checks the pivot, with no other hole before its end.</summary>
    public Chunk? PivotProbe { get; }
}
