namespace Jscd.Actors.Timing;

/// <summary>A receiver's request on the return path, for more of some of a frame's codewords.</summary>
/// <param name="Round">1 for the frame's first.</param>
/// <param name="Words">The codewords that have failed.</param>
internal sealed record Resend(int Round, int[] Words);
