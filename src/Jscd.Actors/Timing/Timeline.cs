using System.Runtime.InteropServices;

namespace Jscd.Actors.Timing;

/// <summary>One receiver's chain of stages on the virtual clock. Frames are booked in their order.</summary>
/// <remarks>
/// Each place does one thing at a time, and serves the oldest frame first: a younger one gets the gaps that the older ones
/// leave. So a frame's times follow from the frames before it, and never from how the real threads happened to run.
/// </remarks>
internal sealed class Timeline(int framesInFlight, double? cores = null)
{
    private readonly Dictionary<string, List<(double StartMs, double EndMs)>> _busy = [];
    private readonly Queue<Journey> _inside = [];
    private readonly SharedCores? _cores = cores is { } count ? new SharedCores(count) : null;
    private double _lastShownMs;

    /// <summary>When the next frame can have a credit. The frame that holds it must be finished.</summary>
    public double CreditAtMs => _inside.Count < framesInFlight ? 0 : _inside.Peek().ReleasedMs;

    public void Enter(Journey journey)
    {
        if (_inside.Count == framesInFlight)
        {
            _inside.Dequeue();
        }

        _inside.Enqueue(journey);
        double oldestMs = _inside.Peek().AdmittedMs;
        _cores?.ForgetBefore(oldestMs);
        foreach (List<(double StartMs, double EndMs)> bookings in _busy.Values)
        {
            bookings.RemoveAll(booking => booking.EndMs < oldestMs);
        }
    }

    /// <summary>Frames are shown in their order.</summary>
    public double Show(double readyMs) => _lastShownMs = Math.Max(readyMs, _lastShownMs);

    /// <returns>When the work is done.</returns>
    public double Book(string place, double readyMs, double workMs)
    {
        if (workMs == 0)
        {
            return readyMs;
        }

        List<(double StartMs, double EndMs)> bookings = CollectionsMarshal.GetValueRefOrAddDefault(_busy, place, out _) ??= [];
        int first = bookings.FindLastIndex(booking => booking.EndMs <= readyMs) + 1;
        int next = first;
        double nowMs = readyMs;
        while (true)
        {
            double gapEndMs = next < bookings.Count ? Math.Max(nowMs, bookings[next].StartMs) : double.PositiveInfinity;
            nowMs = Spend(place, nowMs, gapEndMs, ref workMs);
            if (workMs <= 0)
            {
                break;
            }

            nowMs = bookings[next++].EndMs;
        }

        double startMs = next > first ? Math.Min(readyMs, bookings[first].StartMs) : readyMs;
        bookings.RemoveRange(first, next - first);
        bookings.Insert(first, (startMs, nowMs));
        return nowMs;
    }

    private double Spend(string place, double fromMs, double untilMs, ref double workMs)
    {
        if (_cores is not null && place is not (Places.EstimateLink or Places.VerdictLink))
        {
            return _cores.Spend(fromMs, untilMs, ref workMs);
        }

        double spentMs = Math.Min(workMs, untilMs - fromMs);
        workMs -= spentMs;
        return Math.Min(untilMs, fromMs + spentMs);
    }
}
