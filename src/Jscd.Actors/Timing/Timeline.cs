using System.Runtime.InteropServices;

namespace Jscd.Actors.Timing;

internal readonly record struct Booking(double StartMs, double EndMs);

internal sealed record TimelineState(Dictionary<string, Booking[]> Busy, double LastShownMs, double LastDecodedMs);

/// <summary>When some of one receiver's places are busy on the virtual clock. Frames are booked in their order.</summary>
/// <remarks>
/// Each place does one thing at a time, and serves the oldest frame first: a younger one gets the gaps that the older ones
/// leave. So a frame's times follow from the frames before it, and never from how the real threads happened to run.
/// </remarks>
internal sealed class Timeline(TimelineState? sofar = null)
{
    private readonly Dictionary<string, List<Booking>> _busy = sofar?.Busy.ToDictionary(place => place.Key, place => place.Value.ToList())
        ?? [];
    private double _lastShownMs = sofar?.LastShownMs ?? 0;

    /// <summary>When the latest frame had its picture, even if too late to be shown.</summary>
    public double LastDecodedMs { get; set; } = sofar?.LastDecodedMs ?? 0;

    public TimelineState State => new(_busy.ToDictionary(place => place.Key, place => place.Value.ToArray()), _lastShownMs, LastDecodedMs);

    public void ForgetBefore(double timeMs)
    {
        foreach (List<Booking> bookings in _busy.Values)
        {
            bookings.RemoveAll(booking => booking.EndMs < timeMs);
        }
    }

    /// <summary>Frames are shown in their order.</summary>
    public double Show(double readyMs) => _lastShownMs = Math.Max(readyMs, _lastShownMs);

    /// <returns>When the work is done.</returns>
    public double Book(string place, double readyMs, double workMs, SharedCores? cores = null)
    {
        if (workMs == 0)
        {
            return readyMs;
        }

        List<Booking> bookings = CollectionsMarshal.GetValueRefOrAddDefault(_busy, place, out _) ??= [];
        int first = bookings.FindLastIndex(booking => booking.EndMs <= readyMs) + 1;
        int next = first;
        double nowMs = readyMs;
        while (true)
        {
            double gapEndMs = next < bookings.Count ? Math.Max(nowMs, bookings[next].StartMs) : double.PositiveInfinity;
            nowMs = Spend(place, cores, nowMs, gapEndMs, ref workMs);
            if (workMs <= 0)
            {
                break;
            }

            nowMs = bookings[next++].EndMs;
        }

        double startMs = next > first ? Math.Min(readyMs, bookings[first].StartMs) : readyMs;
        bookings.RemoveRange(first, next - first);
        bookings.Insert(first, new Booking(startMs, nowMs));
        return nowMs;
    }

    private static double Spend(string place, SharedCores? cores, double fromMs, double untilMs, ref double workMs)
    {
        if (cores is not null && place is not (Places.EstimateLink or Places.VerdictLink))
        {
            return cores.Spend(fromMs, untilMs, ref workMs);
        }

        double spentMs = Math.Min(workMs, untilMs - fromMs);
        workMs -= spentMs;
        return Math.Min(untilMs, fromMs + spentMs);
    }
}
