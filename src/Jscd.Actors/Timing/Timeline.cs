using System.Runtime.InteropServices;

namespace Jscd.Actors.Timing;

/// <summary>One receiver's chain of stages on the virtual clock. Frames are booked in their order.</summary>
/// <remarks>
/// Each place does one thing at a time, and serves the oldest frame first: a younger one gets the gaps that the older ones
/// leave. So a frame's times follow from the frames before it, and never from how the real threads happened to run.
/// </remarks>
internal sealed class Timeline(int framesInFlight)
{
    private readonly Dictionary<string, List<(double StartMs, double EndMs)>> _busy = [];
    private readonly Queue<Journey> _inside = [];
    private double _lastShownMs;

    /// <summary>When the next frame can have a credit. The frame that holds it must be finished.</summary>
    public double CreditAtMs => _inside.Count < framesInFlight ? 0 : _inside.Peek().AtMs;

    public void Enter(Journey journey)
    {
        if (_inside.Count == framesInFlight)
        {
            _inside.Dequeue();
        }

        _inside.Enqueue(journey);
        double oldestMs = _inside.Peek().AdmittedMs;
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
        List<(double StartMs, double EndMs)> bookings = CollectionsMarshal.GetValueRefOrAddDefault(_busy, place, out _) ??= [];
        int first = bookings.FindLastIndex(booking => booking.EndMs <= readyMs) + 1;
        (double startMs, double endMs, int next) = (readyMs, readyMs + workMs, first);
        for (; workMs > 0 && next < bookings.Count && bookings[next].StartMs < endMs; next++)
        {
            endMs += bookings[next].EndMs - Math.Max(readyMs, bookings[next].StartMs);
            startMs = Math.Min(startMs, bookings[next].StartMs);
        }

        bookings.RemoveRange(first, next - first);
        bookings.InsertRange(first, workMs > 0 ? [(startMs, endMs)] : []);
        return endMs;
    }
}
