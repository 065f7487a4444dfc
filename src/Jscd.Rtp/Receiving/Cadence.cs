using Jscd.Rtp.Control;

namespace Jscd.Rtp.Receiving;

/// <summary>Knows how a stream's frames follow each other, so that those of which nothing came can be counted.</summary>
internal sealed class Cadence
{
    private const int FramesKept = 9;
    private const int MostAtOnce = 100_000;

    private readonly Queue<(long Ticks, long Packets)> _steps = [];
    private long _announcedTicks;

    /// <summary>The latest, if the sender is ours.</summary>
    public Announcement? Announced { get; private set; }

    /// <summary>Null until it is known, and 0 if all frames have one timestamp.</summary>
    public double? IntervalTicks => Announced?.IntervalTicks ?? (_steps.Count == 0 ? null : Median(step => step.Ticks));

    /// <summary>A stream keeps its rate and its count, so an announcement that changes either is not of it.</summary>
    public bool Agrees(Announcement told, long nextTicks) =>
        told.IntervalTicks >= 1 && (Announced is null || (told.Rate == Announced.Rate && told.NextFrame == NumberOf(nextTicks)));

    public void Hear(Announcement announcement, long nextTicks) => (Announced, _announcedTicks) = (announcement, nextTicks);

    /// <summary>Takes two frames that came one after the other.</summary>
    public void Learn(HeldFrame before, HeldFrame frame)
    {
        if (before.Last is { } end && frame.Last is { } last)
        {
            _steps.Enqueue((frame.Ticks - before.Ticks, last.Sequence - end.Sequence));
        }

        if (_steps.Count > FramesKept)
        {
            _steps.Dequeue();
        }
    }

    /// <summary>The sender's own count. Null unless it has told that.</summary>
    public int? NumberOf(long ticks) =>
        Announced is { } told
            ? (int)Math.Clamp(told.NextFrame + Math.Round((ticks - _announcedTicks) / told.IntervalTicks), 0, int.MaxValue)
            : null;

    /// <summary>The frames between two. Another sender's rate may vary, so there each must have left a gap in the sequence numbers.</summary>
    public int Between(HeldFrame before, HeldFrame frame)
    {
        long spare = (frame.First?.Sequence - before.Last?.Sequence - 1 - (before.HasEnd ? 0 : 1) - (frame.HasStart ? 0 : 1)) ?? 0;
        if ((Announced is null && spare <= 0) || IntervalTicks is not { } interval)
        {
            return 0;
        }

        double frames =
            interval >= 1 ? Math.Round((frame.Ticks - before.Ticks) / interval) - 1 : Math.Round(spare / Math.Max(1, MedianPackets));
        return (int)Math.Clamp(frames, 0, Announced is null ? spare : MostAtOnce);
    }

    private double MedianPackets => _steps.Count == 0 ? 0 : Median(step => step.Packets);

    private double Median(Func<(long Ticks, long Packets), long> part) => _steps.Select(part).Order().ElementAt((_steps.Count - 1) / 2);
}
