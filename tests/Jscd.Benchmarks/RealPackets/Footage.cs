using Jscd.Actors;
using Jscd.Imaging;
using Jscd.Imaging.Video;
using Jscd.Scenarios.Input;

namespace Jscd.Benchmarks.RealPackets;

internal static class Footage
{
    public const string File = "clip.y4m";

    public static Picture[] Read(string clip)
    {
        using var input = new InputFrames(Scenario.Default.With("input.path", clip).With("input.frames", "200"));
        return [.. input.Frames().Select(frame => frame.Picture)];
    }

    /// <summary>As Y4M, so that no process has to decode the input while it is timed.</summary>
    public static void Save(Picture[] frames, string folder)
    {
        using FileStream file = System.IO.File.Create(Path.Combine(folder, File));
        Array.ForEach(frames, new Y4mWriter(file, frames[0].Format).Write);
    }
}
