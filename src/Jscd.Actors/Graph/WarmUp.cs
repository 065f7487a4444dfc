using System.Diagnostics;
using System.Runtime;
using Jscd.Imaging;
using Jscd.Scenarios.Input;

namespace Jscd.Actors.Graph;

/// <summary>Frames to send unmeasured before a run on the real clock, whose first frames would otherwise wait for the compiler.</summary>
/// <remarks>
/// The runtime compiles a method quickly at first, and well only after 30 calls. A slow stream would take minutes to get there.
/// </remarks>
internal static class WarmUp
{
    private const int QuietFrames = 12;
    private const double QuietShare = 0.03;
    private const double PacedIntervalMs = 10;

    public static readonly TimeSpan MostRehearsal = TimeSpan.FromSeconds(2);

    private static readonly TimeSpan QuietTime = TimeSpan.FromMilliseconds(400);
    private static readonly TimeSpan MostTime = TimeSpan.FromSeconds(6);

    /// <summary>The same for the real clock, and so close together that a slow machine must drop some.</summary>
    public static IEnumerable<SourceFrame> Paced(Picture picture, bool asClip) =>
        Frames(picture, asClip)
            .Select(frame =>
                frame with
                {
                    DueMs = frame.Frame * PacedIntervalMs,
                    NextDueMs = (frame.Frame + 1) * PacedIntervalMs,
                    IntervalMs = PacedIntervalMs,
                }
            );

    /// <summary>They end once the compiler has had little to do for a while. Only a clip puts a receiver's memory to work.</summary>
    public static IEnumerable<SourceFrame> Frames(Picture picture, bool asClip)
    {
        long start = Stopwatch.GetTimestamp();
        (int Frame, long At, TimeSpan Compiling) mark = (0, start, JitInfo.GetCompilationTime());
        for (int frame = 0; Stopwatch.GetElapsedTime(start) < MostTime; frame++)
        {
            TimeSpan since = Stopwatch.GetElapsedTime(mark.At);
            if (since >= QuietTime && frame - mark.Frame >= QuietFrames)
            {
                if (JitInfo.GetCompilationTime() - mark.Compiling < QuietShare * since)
                {
                    yield break;
                }

                mark = (frame, Stopwatch.GetTimestamp(), JitInfo.GetCompilationTime());
            }

            yield return new SourceFrame(frame, picture) { IsTrial = !asClip };
        }
    }
}
