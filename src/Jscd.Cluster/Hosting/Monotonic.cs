using System.Diagnostics;

namespace Jscd.Clusters.Hosting;

internal static class Monotonic
{
    private static readonly long Start = Stopwatch.GetTimestamp();

    /// <summary>This process's own time, which never jumps.</summary>
    public static double NowMs => Stopwatch.GetElapsedTime(Start).TotalMilliseconds;
}
