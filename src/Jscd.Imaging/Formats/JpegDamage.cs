namespace Jscd.Imaging.Formats;

/// <summary>Finds the damage that libjpeg works round with a warning. Skia works round it too, but in silence.</summary>
internal static class JpegDamage
{
    /// <returns>A notice, or null if there is none to be seen.</returns>
    public static string? Describe(ReadOnlySpan<byte> file, JpegOutline outline) =>
        !outline.HasEnd ? "the JPEG data ends early, so any part that is missing is grey or coarse"
        : !new JpegScans().AreWhole(file, outline) ? "the JPEG data is damaged, so part of the picture may be wrong"
        : outline.HasStrayBytes ? "stray bytes between its JPEG segments were passed over"
        : null;
}
