using Jscd.Rtp.Control;

namespace Jscd.Rtp.Receiving;

/// <summary>Knows how a stream's frames follow each other, so that those of which nothing came can be counted.</summary>
internal sealed class Cadence
{
    private const int FramesKept = 9;
    private const int AnnouncementsKept = 256;
    private const int MostAtOnce = 100_000;

    private readonly Queue<(long Ticks, long Packets)> _steps = [];

    // The latest announcements of different frames.
    private readonly List<(int Frame, long Ticks)> _told = [];

    /// <summary>The latest, if the sender is ours.</summary>
    public Announcement? Announced { get; private set; }

    /// <summary>Null until it is known, and 0 if all frames have one timestamp.</summary>
    public double? IntervalTicks => Announced?.IntervalTicks ?? (_steps.Count == 0 ? null : Median(step => step.Ticks));

    private bool IsUneven => Announced?.IsUneven == true;

    /// <summary>A stream keeps its rate and its count, so an announcement that changes either is not of it.</summary>
    public bool Agrees(Announcement told, long nextTicks) =>
        told.IntervalTicks >= 1
        && (
            Announced is null
            || (
                told.Rate == Announced.Rate
                && (told.IsUneven ? CouldFollow(told.NextFrame, nextTicks) : !IsUneven && told.NextFrame == ByRate(nextTicks))
            )
        );

    public void Hear(Announcement announcement, long nextTicks)
    {
        Announced = announcement;
        _told.RemoveAll(told => told.Frame == announcement.NextFrame);
        _told.RemoveRange(0, _told.Count < AnnouncementsKept ? 0 : 1);
        _told.Add((announcement.NextFrame, nextTicks));
    }

    /// <summary>The timestamp of the frame before an announced one. Null if the frames are uneven, and its own announcement was lost.</summary>
    public long? TicksBefore(Announcement told, long nextTicks) =>
        !told.IsUneven ? nextTicks - (long)told.IntervalTicks
        : _told.FindLastIndex(earlier => earlier.Frame == told.NextFrame - 1) is >= 0 and var place ? _told[place].Ticks
        : null;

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
    /// <param name="frame">The next to go.</param>
    /// <param name="before">The one that went before it, with none between.</param>
    public int? NumberOf(HeldFrame frame, HeldFrame? before) =>
        IsUneven ? ToldNumberOf(frame) ?? before?.Number + 1 ?? ByRate(frame.Ticks) : ByRate(frame.Ticks);

    /// <summary>The frames between two. Another sender's rate may vary, so there each must have left a gap in the sequence numbers.</summary>
    public int Between(HeldFrame before, HeldFrame frame)
    {
        if (IsUneven && ToldNumberOf(frame) - before.Number - 1 is { } counted)
        {
            return Math.Clamp(counted, 0, MostAtOnce);
        }

        bool keepsRate = Announced is not null && !IsUneven;
        long spare = (frame.First?.Sequence - before.Last?.Sequence - 1 - (before.HasEnd ? 0 : 1) - (frame.HasStart ? 0 : 1)) ?? 0;
        if ((!keepsRate && spare <= 0) || IntervalTicks is not { } interval)
        {
            return 0;
        }

        double frames =
            interval >= 1 && !IsUneven ? Math.Round((frame.Ticks - before.Ticks) / interval) - 1
            : IsUneven && _steps.Count == 0 ? 1
            : Math.Round(spare / Math.Max(1, MedianPackets));
        return (int)Math.Clamp(frames, 0, keepsRate ? MostAtOnce : spare);
    }

    private int? ByRate(long ticks) =>
        Announced is { } told
            ? (int)Math.Clamp(told.NextFrame + Math.Round((ticks - _told[^1].Ticks) / told.IntervalTicks), 0, int.MaxValue)
            : null;

    // Frames that a clip gives one timestamp cannot be told apart by it.
    private int? ToldNumberOf(HeldFrame frame) => _told.FindAll(told => told.Ticks == frame.Ticks) is [var only] ? only.Frame : null;

    // No clip has more than a frame a millisecond for long.
    private bool CouldFollow(int frame, long ticks) =>
        ticks >= _told[^1].Ticks
        && frame - _told[^1].Frame is >= 0 and var frames
        && frames <= 1 + ((ticks - _told[^1].Ticks) / RtpHeader.TicksPerMs);

    private double MedianPackets => _steps.Count == 0 ? 0 : Median(step => step.Packets);

    private double Median(Func<(long Ticks, long Packets), long> part) => _steps.Select(part).Order().ElementAt((_steps.Count - 1) / 2);
}
