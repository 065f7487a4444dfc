namespace Jscd.Jpeg2000.Coding;

/// <summary>
/// The side of a coding pass that differs between encoder and decoder: one looks a decision up and writes it, the
/// other reads and stores it. Both return it, so <see cref="CodingPass"/> can walk the block for either.
/// </summary>
internal unsafe interface IDecisionCoder
{
    /// <summary>Whether a coefficient becomes significant in this bit-plane.</summary>
    uint Significance(uint* context, nuint coefficient);

    /// <summary>A short cut for <see cref="Significance"/> when the answer is no. It may decline, and then codes nothing.</summary>
    bool TrySkipZero(uint* context, nuint coefficient);

    /// <summary>The sign of a newly significant coefficient: 1 for negative.</summary>
    uint Sign(uint* context, uint predicted, nuint coefficient);

    void Refinement(uint* context, nuint coefficient);

    /// <summary>A short cut for <see cref="Run"/> when no row becomes significant. It may decline, and then codes nothing.</summary>
    bool TrySkipRun(uint* contexts, nuint firstCoefficient);

    /// <summary>The first row of a quiet stripe column that becomes significant, or 4 if none does.</summary>
    int Run(uint* contexts, nuint firstCoefficient);
}
