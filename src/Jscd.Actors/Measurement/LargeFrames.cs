using Jscd.Imaging;

namespace Jscd.Actors.Measurement;

/// <summary>Frames from about 1080p colour up, which take tens of megabytes at each stage.</summary>
internal static class LargeFrames
{
    private const int LeastSamples = 4_000_000;

    // A host's heap may be far larger than ours, so it must ask for this.
    private static readonly bool AreCollected = AppContext.TryGetSwitch("Jscd.CollectAfterLargeFrames", out bool isOn) && isOn;

    public static bool Include(PictureFormat format) => format.Samples >= LeastSamples;

    /// <summary>Frees a finished one's arrays. By itself the runtime lets those of several pile up.</summary>
    public static void CollectAfter(PictureFormat format)
    {
        if (AreCollected && Include(format))
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Forced, blocking: false);
        }
    }
}
