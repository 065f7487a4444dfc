namespace Jscd.Rtp.Receiving;

/// <summary>A frame in the jitter buffer. One of which nothing has come has a guessed timestamp, and takes packets near that.</summary>
internal sealed class HeldFrame(long ticks, double arrivalDueMs, double toleranceTicks = 0)
{
    private readonly SortedList<long, StreamPacket> _packets = [];

    public long Ticks { get; private set; } = ticks;

    /// <summary>When it was captured, as far as arrivals can tell.</summary>
    public double ArrivalDueMs => arrivalDueMs;

    public IList<StreamPacket> Packets => _packets.Values;

    public StreamPacket? First => Packets is [var first, ..] ? first : null;

    public StreamPacket? Last => Packets is [.., var last] ? last : null;

    public bool HasStart => First?.Piece.IsFirst == true;

    public bool HasEnd => Last?.Heard.Header.Marker == true;

    public bool IsWhole => HasStart && HasEnd && Last!.Sequence - First!.Sequence + 1 == Packets.Count;

    public long MemoryBytes { get; private set; }

    public double FirstHeardMs { get; private set; } = double.PositiveInfinity;

    public double LastHeardMs { get; private set; } = double.PositiveInfinity;

    /// <summary>When something came that was sent after all its packets.</summary>
    public double OverMs { get; private set; } = double.PositiveInfinity;

    /// <summary>Null while it waits.</summary>
    public double? ReleasedMs { get; set; }

    /// <summary>The sender's own count, once it has gone. Null unless the sender tells that.</summary>
    public int? Number { get; set; }

    /// <summary>Some senders give all frames one timestamp. Then markers and offsets tell where one ends.</summary>
    public bool Takes(StreamPacket packet)
    {
        if (First is not { } first || Last is not { } last)
        {
            return Math.Abs(packet.Ticks - Ticks) < toleranceTicks;
        }

        return packet.Ticks == Ticks
            && (packet.Sequence < last.Sequence || Precedes(last, packet))
            && (packet.Sequence > first.Sequence || Precedes(packet, first));
    }

    public bool IsBefore(StreamPacket packet) => Ticks < packet.Ticks || (Ticks == packet.Ticks && !(Last?.Sequence > packet.Sequence));

    public void Add(StreamPacket packet)
    {
        _packets[packet.Sequence] = packet;
        Ticks = packet.Ticks;
        MemoryBytes += packet.Heard.MemoryBytes;
        FirstHeardMs = Math.Min(FirstHeardMs, packet.AtMs);
        LastHeardMs = packet.AtMs;
        if (packet.Heard.Header.Marker)
        {
            MarkOver(packet.AtMs);
        }
    }

    public void MarkOver(double atMs) => OverMs = Math.Min(OverMs, atMs);

    public StreamPacket? Find(long sequence) => _packets.GetValueOrDefault(sequence);

    private static bool Precedes(StreamPacket earlier, StreamPacket later) =>
        !earlier.Heard.Header.Marker && !later.Piece.IsFirst && !(later.Piece.Offset <= earlier.Piece.Offset);
}
