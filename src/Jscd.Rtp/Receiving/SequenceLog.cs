namespace Jscd.Rtp.Receiving;

/// <summary>What has become of each of a stream's latest sequence numbers.</summary>
internal sealed class SequenceLog(long first)
{
    public const int Length = 1 << 14;

    private readonly Entry[] _entries = new Entry[Length];

    public long Lowest { get; private set; } = first;

    public long Highest { get; private set; } = first;

    public Entry this[long sequence]
    {
        get => _entries[sequence & (Length - 1)] is var entry && entry.Sequence == sequence ? entry : new Entry(sequence);
        set => _entries[sequence & (Length - 1)] = value;
    }

    /// <summary>Takes in numbers that are known to have been sent.</summary>
    /// <returns>By how many the span grew.</returns>
    public long Widen(long lowest, long highest)
    {
        long before = Highest - Lowest;
        Lowest = Math.Min(Lowest, lowest);
        Highest = Math.Max(Highest, highest);
        return Highest - Lowest - before;
    }

    /// <param name="Sequence">Unwrapped, and never 0.</param>
    /// <param name="Ticks">Its timestamp, if it has come.</param>
    /// <param name="ArrivedMs">Null until it has.</param>
    /// <param name="AskedMs">When it was last asked for.</param>
    internal readonly record struct Entry(long Sequence, long Ticks = 0, double? ArrivedMs = null, double? AskedMs = null);
}
