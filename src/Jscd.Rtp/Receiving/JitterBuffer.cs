using Jscd.Rtp.Control;
using Jscd.Rtp.Payloads;

namespace Jscd.Rtp.Receiving;

/// <summary>Sorts one stream's packets into frames, and lets each go, in order, when it is whole or has been waited for enough.</summary>
/// <remarks>A frame is kept for a while after that, for the packets that it asks for.</remarks>
internal sealed class JitterBuffer(InletSettings settings, InletCounts counts, CaptureClock clock, Cadence cadence)
{
    private const int MostFrames = 4096;
    private const long MostBytes = 1 << 26;
    private const long MostFrameBytes = 2L * Fragment.MostFrameBytes;
    private const double KeptMs = 500;
    private const double KeptToAskMs = 5000;

    private readonly List<HeldFrame> _frames = [];
    private readonly ReorderWindow _window = new(settings);
    private int _released;
    private long _bytes;

    // The frame before the next to go. It may be one that an announcement says went before this receiver listened.
    private HeldFrame? _previous;

    // The sequence numbers just outside those that any frame here can lack.
    private long? _floor;
    private long _ceiling;

    /// <summary>What the decoders need of a frame's time. The wait for its packets ends that long before its deadline.</summary>
    public double ReserveMs { get; set; }

    public double ReorderMs => _window.Ms;

    /// <summary>When the next frame must go if nothing more comes. Infinite if there is none.</summary>
    public double NextReleaseMs => _released < _frames.Count ? ReleaseMs(_frames[_released]) : double.PositiveInfinity;

    private bool IsFull => _bytes > MostBytes || _frames.Count > MostFrames;

    public void Add(StreamPacket packet, bool wasAsked)
    {
        _ceiling = Math.Max(_ceiling, packet.Sequence + 1);
        HeldFrame? frame = FrameFor(packet);
        if (frame?.MemoryBytes > MostFrameBytes)
        {
            counts.Oversized++;
            return;
        }

        bool isInTime = frame is { ReleasedMs: null };
        counts.Resent += wasAsked ? 1 : 0;
        counts.InTime += !wasAsked && isInTime ? 1 : 0;
        counts.Late += !wasAsked && !isInTime ? 1 : 0;
        if (frame is not null)
        {
            _window.Learn(wasAsked ? 0 : packet.AtMs - frame.OverMs);
            _bytes += packet.Heard.MemoryBytes;
            frame.Add(packet);
        }
    }

    /// <summary>The sender says that all before a frame has been sent.</summary>
    public void Announce(Announcement told, long nextSequence, long nextTicks, double atMs)
    {
        // An uneven stream's timestamps are told exactly.
        double halfTicks = told.IsUneven ? 0.5 : told.IntervalTicks / 2;
        long? lastTicks = cadence.TicksBefore(told, nextTicks);
        _ceiling = Math.Max(_ceiling, nextSequence);
        if (_previous is null && !(_frames is [var first, ..] && first.Ticks < nextTicks - halfTicks))
        {
            _previous = new HeldFrame(lastTicks ?? nextTicks - 1, 0) { Number = told.NextFrame - 1 };
            _floor = nextSequence - 1;
        }

        if (told.NextFrame > 0 && lastTicks is { } ticks && (_frames.LastOrDefault() ?? _previous)!.Ticks < ticks - halfTicks)
        {
            _frames.Add(new HeldFrame(ticks, clock.ByArrival(ticks), halfTicks));
        }

        foreach (HeldFrame frame in _frames.Skip(_released).TakeWhile(frame => frame.Ticks < nextTicks - halfTicks))
        {
            frame.MarkOver(atMs);
        }
    }

    /// <param name="nowMs">The time.</param>
    /// <param name="isEnding">Whether nothing more will come.</param>
    /// <returns>Null if the next frame must wait, or there is none.</returns>
    public HeldFrame? TryRelease(double nowMs, bool isEnding)
    {
        Forget(nowMs);
        if (_released == _frames.Count || !(isEnding || IsFull || NextReleaseMs <= nowMs))
        {
            return null;
        }

        HeldFrame frame = _frames[_released];
        if (_previous is { } before && cadence.Between(before, frame) is > 0 and int missing)
        {
            double stepTicks = (frame.Ticks - before.Ticks) / (missing + 1.0);
            HeldFrame Absent(int place)
            {
                long ticks = before.Ticks + (long)(place * stepTicks);
                var absent = new HeldFrame(ticks, Math.Min(clock.ByArrival(ticks), frame.ArrivalDueMs), stepTicks / 2);
                absent.MarkOver(double.NegativeInfinity);
                return absent;
            }

            _frames.InsertRange(_released, [.. Enumerable.Range(1, missing).Select(Absent)]);
            frame = _frames[_released];
        }
        else if (_previous is not null)
        {
            cadence.Learn(_previous, frame);
        }

        frame.ReleasedMs = nowMs;
        frame.Number = cadence.NumberOf(frame, _previous);
        _released++;
        _window.CountFrame();
        return _previous = frame;
    }

    /// <summary>The frame after the latest to go, if any of it has come.</summary>
    public HeldFrame? Peek() => _frames.ElementAtOrDefault(_released);

    /// <summary>The sequence numbers that may be a frame's. A gap between two frames that both lack an end is in the span of each.</summary>
    public (long First, long End) SpanOf(HeldFrame frame)
    {
        int place = _frames.LastIndexOf(frame);
        if (place < 0)
        {
            return (0, 0);
        }

        long? after =
            frame.HasStart ? frame.First!.Sequence - 1
            : _frames.FindLastIndex(place, other => other != frame && other.Last is not null) is >= 0 and int earlier
                ? _frames[earlier].Last!.Sequence
            : _floor;
        long end = frame.HasEnd
            ? frame.Last!.Sequence + 1
            : _frames.Skip(place + 1).FirstOrDefault(other => other.First is not null)?.First!.Sequence ?? _ceiling;
        return (after + 1 ?? frame.First?.Sequence - 1 ?? end, end);
    }

    public double CutOffMs(HeldFrame frame) => clock.DueMs(frame) + settings.DeadlineMs - ReserveMs ?? double.PositiveInfinity;

    private double ReleaseMs(HeldFrame frame)
    {
        if (frame.IsWhole)
        {
            // Whole frames that were sent before it may still be on their way.
            bool hasOvertaken = _previous?.Last?.Sequence + 1 < frame.First!.Sequence && cadence.Between(_previous!, frame) > 0;
            return hasOvertaken ? Math.Min(frame.FirstHeardMs + _window.Ms, CutOffMs(frame)) : frame.LastHeardMs;
        }

        // One that begins to arrive after its cut-off is tried with all its packets, or not at all.
        double cutOffMs = frame.First is null || frame.FirstHeardMs <= CutOffMs(frame) ? CutOffMs(frame) : double.PositiveInfinity;
        return Math.Min(Math.Min(frame.OverMs + _window.Ms, frame.LastHeardMs + settings.SilenceMs), cutOffMs);
    }

    // Null if its place is among the frames that have gone.
    private HeldFrame? FrameFor(StreamPacket packet)
    {
        int place = _frames.Count;
        for (; place > 0; place--)
        {
            if (_frames[place - 1].Takes(packet))
            {
                return _frames[place - 1];
            }

            if (_frames[place - 1].IsBefore(packet))
            {
                break;
            }
        }

        if (place < _released)
        {
            return null;
        }

        var frame = new HeldFrame(packet.Ticks, clock.Begin(packet.Ticks, packet.AtMs));
        frame.MarkOver(place < _frames.Count ? Math.Min(_frames[place].FirstHeardMs, _frames[place].OverMs) : double.PositiveInfinity);
        if (place > 0)
        {
            _frames[place - 1].MarkOver(packet.AtMs);
        }

        _frames.Insert(place, frame);
        return frame;
    }

    // The latest to go stays, since it tells which packets are late.
    private void Forget(double nowMs)
    {
        double keptMs = settings.Asks ? settings.DeadlineMs ?? KeptToAskMs : KeptMs;
        for (; _released > 1 && (IsFull || _frames[0].ReleasedMs < nowMs - keptMs); _released--)
        {
            _floor = _frames[0].Last?.Sequence ?? _floor;
            _bytes -= _frames[0].MemoryBytes;
            _frames.RemoveAt(0);
        }
    }
}
