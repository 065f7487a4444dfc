using System.Diagnostics;

namespace Jscd.Clusters;

/// <summary>Adds up the time between a timer's ticks, but not the time for which this process was paused.</summary>
internal sealed class AwakeTime(TimeSpan tick)
{
    private long _lastTick = Stopwatch.GetTimestamp();

    public TimeSpan Elapsed { get; private set; }

    public void Count()
    {
        TimeSpan gap = Stopwatch.GetElapsedTime(_lastTick);
        Elapsed += gap < 2 * tick ? gap : 2 * tick;
        Skip();
    }

    /// <summary>Leaves out the time since the last tick.</summary>
    public void Skip() => _lastTick = Stopwatch.GetTimestamp();

    public void Reset()
    {
        Elapsed = TimeSpan.Zero;
        Skip();
    }
}
