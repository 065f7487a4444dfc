using Jscd.Jpeg2000.Codestream;

namespace Jscd.Jpeg2000.Coding;

/// <summary>How the coding modes divide a block's passes into codeword segments (Tables D.8 and D.9).</summary>
internal static class Segments
{
    // The first four bit-planes always go through the MQ coder.
    private const int FirstRawPass = 10;

    public static bool IsRaw(int pass, BlockModes modes) =>
        (modes & BlockModes.Bypass) != 0 && pass >= FirstRawPass && !CodingPass.IsCleanUp(pass);

    /// <summary>The first pass of the segment after the one that holds a pass.</summary>
    public static int EndOf(int pass, BlockModes modes) =>
        (modes & BlockModes.Restart) != 0 ? pass + 1
        : (modes & BlockModes.Bypass) == 0 ? int.MaxValue
        : Math.Max(FirstRawPass, pass + (CodingPass.IsPropagation(pass) ? 2 : 1));
}
