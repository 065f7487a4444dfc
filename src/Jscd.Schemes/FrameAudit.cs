namespace Jscd.Schemes;

/// <summary>The errors left in one frame's data after channel decoding.</summary>
/// <param name="Bits">The bits of entropy-coded data.</param>
/// <param name="BitErrors">Those that are wrong. A receiver that lost the frame is taken to guess all zeros.</param>
/// <param name="Words">The codewords that carry them.</param>
/// <param name="WordErrors">Those that carry a wrong one.</param>
/// <param name="FalseAccepts">The passes that were vouched for while damaged, each counted once.</param>
/// <param name="SoundPasses">For each block, the passes before its first damaged one.</param>
internal sealed record FrameAudit(long Bits, long BitErrors, int Words, int WordErrors, int FalseAccepts, int[] SoundPasses)
{
    /// <summary>Figures that only this scheme has, by their JSON names. A run reports the mean of each.</summary>
    public Dictionary<string, double>? Details { get; init; }
}
