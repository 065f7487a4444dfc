using Jscd.Schemes.Messages;
using Jscd.Schemes.Ulp.Model;

namespace Jscd.Schemes.Ulp.Matrix;

/// <summary>One frame after Reed-Solomon decoding: the columns that had parity enough, and which of the others may be guessed.</summary>
internal sealed class ReceivedMatrices
{
    private readonly Dictionary<int, ReceivedMatrix> _matrices;
    private readonly HashSet<int> _failed = [];
    private readonly MatrixLayout? _layout;
    private readonly int _columns;

    public ReceivedMatrices(UlpSettings settings, Reception reception)
    {
        MatrixPacket[] packets =
        [
            .. (reception.Packets ?? []).Select(bytes => MatrixPacket.TryParse(bytes, settings.Packets)).OfType<MatrixPacket>(),
        ];
        _matrices = packets
            .Where(packet => (packet.Side, packet.Symbols.Length) == (packets[0].Side, packets[0].Symbols.Length))
            .GroupBy(packet => packet.Matrix)
            .ToDictionary(matrix => matrix.Key, matrix => new ReceivedMatrix(settings.Packets, [.. matrix]));
        if (_matrices.Values.Select(matrix => matrix.Side).FirstOrDefault(side => side is not null) is not var (layout, length, _))
        {
            return;
        }

        int depth = reception.Key.Receiver == Receiver.Joint ? settings.GuessDepth : 0;
        int offered = reception.Key.Receiver == Receiver.Joint && settings.UsesModel ? ColumnSearch.MostDeficit : depth;
        int[] everyRow = [.. Enumerable.Range(0, layout.Rows)];
        int[][] lostRows =
        [
            .. Enumerable.Range(0, layout.Matrices).Select(matrix => _matrices.GetValueOrDefault(matrix)?.LostRows ?? everyRow),
        ];
        _layout = layout;
        _columns = layout.ColumnAt(length - 1) + 1;
        Opening = new UlpOpening(layout.Rows, layout.Parity, lostRows, new byte[length], depth, reception.IdealHeaders);
        for (int column = 0; column < _columns; column++)
        {
            Span<byte> data = Opening.Stream.AsSpan(layout.StartOf(column)..Math.Min(length, layout.StartOf(column + 1)));
            _matrices.GetValueOrDefault(layout.MatrixOf(column))?.Read(layout.PlaceOf(column), layout.ParityOf(column), data);
            int deficit = lostRows[layout.MatrixOf(column)].Length - layout.ParityOf(column);
            if (deficit > 0 && _failed.Add(column) && deficit <= offered && _matrices.ContainsKey(layout.MatrixOf(column)))
            {
                Guessable.Add(column);
            }
        }
    }

    /// <summary>Null if too few packets came to tell the parity pattern.</summary>
    public UlpOpening? Opening { get; }

    /// <summary>Whether every column had parity enough.</summary>
    public bool IsWhole => Opening is not null && _failed.Count == 0;

    /// <summary>In rising order.</summary>
    public List<int> Guessable { get; } = [];

    /// <summary>The channel symbols of one codeword.</summary>
    public int ColumnBits => 8 * (_layout?.Rows ?? 0);

    /// <summary>Those of all the codewords that carry the codestream.</summary>
    public long FrameBits => (long)_columns * ColumnBits;

    public ColumnOffer Offer(int column) => MatrixOf(column).Offer(_layout!, column);

    public Hint[] AuxiliaryBitsOf(int column) => MatrixOf(column).AuxiliaryBitsOf(_layout!, column);

    /// <summary>Where a column's erased data symbols lie in the codestream.</summary>
    public int[] HolesOf(int column) =>
        Array.ConvertAll(MatrixOf(column).ErasedRowsOf(_layout!, column), row => _layout!.StartOf(column) + row);

    /// <summary>A column counts as failed unless the source decoder vouches for a guess at it.</summary>
    public void Note(VerifiedGuess[] changes)
    {
        foreach ((int column, int? guess) in changes)
        {
            _ = guess is null ? _failed.Add(column) : _failed.Remove(column);
        }
    }

    public ChannelReport Report() => new([.. Enumerable.Repeat(1, _columns)], _failed.Count, []);

    private ReceivedMatrix MatrixOf(int column) => _matrices[_layout!.MatrixOf(column)];
}
