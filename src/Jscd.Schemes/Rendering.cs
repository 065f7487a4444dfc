using Jscd.Imaging;

namespace Jscd.Schemes;

/// <summary>A receiver's picture, and how much of each block went into it.</summary>
internal sealed record Rendering(Picture Picture, BlockOutcome[] Blocks);

/// <summary>A codeblock, placed as in the usual diagram of a wavelet transform, with the passes that it has and those that were used.</summary>
internal readonly record struct BlockOutcome(int Component, int X, int Y, int Width, int Height, int Passes, int KeptPasses);
