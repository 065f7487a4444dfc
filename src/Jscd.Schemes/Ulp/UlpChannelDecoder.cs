using Jscd.Schemes.Messages;
using Jscd.Schemes.Ulp.Matrix;

namespace Jscd.Schemes.Ulp;

/// <summary>Restores the columns that have parity enough, and offers the candidates for those that just fall short, in batches.</summary>
internal sealed class UlpChannelDecoder : IChannelDecoder
{
    private readonly FrameKey _key;
    private readonly int _batchColumns;
    private readonly Dictionary<int, ReceivedMatrix> _matrices;
    private readonly MatrixLayout? _layout;
    private readonly Queue<int> _toOffer = new();
    private readonly HashSet<int> _failed = [];
    private readonly int _columns;
    private UlpOpening? _opening;
    private List<ColumnOffer> _unsent = [];
    private SearchNeed _need = SearchNeed.Offers;
    private int _round;
    private int _answered;

    public UlpChannelDecoder(UlpSettings settings, Reception reception)
    {
        (_key, _batchColumns) = (reception.Key, settings.BatchColumns);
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
        int[] everyRow = [.. Enumerable.Range(0, layout.Rows)];
        int[][] lostRows =
        [
            .. Enumerable.Range(0, layout.Matrices).Select(matrix => _matrices.GetValueOrDefault(matrix)?.LostRows ?? everyRow),
        ];
        (_layout, _columns) = (layout, layout.ColumnAt(length - 1) + 1);
        _opening = new UlpOpening(layout.Rows, layout.Parity, lostRows, new byte[length], depth, reception.IdealHeaders);
        for (int column = 0; column < _columns; column++)
        {
            Span<byte> data = _opening.Stream.AsSpan(layout.StartOf(column)..Math.Min(length, layout.StartOf(column + 1)));
            _matrices.GetValueOrDefault(layout.MatrixOf(column))?.Read(layout.PlaceOf(column), layout.ParityOf(column), data);
            int deficit = lostRows[layout.MatrixOf(column)].Length - layout.ParityOf(column);
            if (deficit > 0 && _failed.Add(column) && deficit <= depth && _matrices.ContainsKey(layout.MatrixOf(column)))
            {
                _toOffer.Enqueue(column);
                WantsVerdicts = true;
            }
        }
    }

    public DecoderState State =>
        _round == 0 ? DecoderState.CanIterate
        : _need == SearchNeed.Nothing ? DecoderState.Done
        : _toOffer.Count > 0 || _need == SearchNeed.Time ? DecoderState.CanIterate
        : _answered == _round ? DecoderState.Done
        : DecoderState.NeedsVerdict;

    public bool WantsVerdicts { get; }

    public long WorkBits { get; private set; }

    public void Take(Verdict verdict)
    {
        var judged = (UlpVerdict)verdict.Body;
        foreach ((int column, int? guess) in judged.Changes)
        {
            _ = guess is null ? _failed.Add(column) : _failed.Remove(column);
        }

        (_need, _answered) = (judged.Need, verdict.Iteration);
    }

    // A source decoder that needs only time gets an estimate with no offers.
    public void Iterate()
    {
        WorkBits += _round++ == 0 ? 8L * _columns * (_layout?.Rows ?? 0) : 0;
        for (int offers = 0; _need != SearchNeed.Time && offers < _batchColumns && _toOffer.TryDequeue(out int column); offers++)
        {
            _unsent.Add(_matrices[_layout!.MatrixOf(column)].Offer(_layout, column));
            WorkBits += 8 * _layout.Rows;
        }

        _need = SearchNeed.Offers;
    }

    public Estimate Report(bool isFinal)
    {
        var body = new UlpEstimate(_opening, [.. _unsent]);
        (_opening, _unsent) = (null, []);
        return new Estimate(_key, _round, body, isFinal ? new ChannelReport([.. Enumerable.Repeat(1, _columns)], _failed.Count, []) : null);
    }

    public void Dispose() { }
}
