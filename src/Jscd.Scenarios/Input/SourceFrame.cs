using Jscd.Imaging;

namespace Jscd.Scenarios.Input;

/// <summary>A picture to send, with the time of its capture, and that of the next if there is one.</summary>
internal sealed record SourceFrame(int Frame, Picture Picture, double DueMs = 0, double? NextDueMs = null)
{
    /// <summary>Whether it is a still picture, and so has nothing to do with the frame before it.</summary>
    public bool IsTrial { get; init; }

    /// <summary>From one frame's capture to the next's, as the receiver expects it even after the last.</summary>
    public double IntervalMs { get; init; } = 1000.0 / InputFrames.UsualFramesPerSecond;
}
