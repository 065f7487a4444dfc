using Jscd.Fec.Simd;

namespace Jscd.Fec.Convolutional;

internal enum BcjrKind
{
    Exact,
    MaxLog,
}

/// <summary>
/// The algorithm of Bahl, Cocke, Jelinek and Raviv for a terminated block. A decoder keeps its buffers, and serves one
/// thread.
/// </summary>
internal abstract class BcjrDecoder
{
    // Four megabytes of forward weights, which stay in the cache.
    private const int WindowWeights = 1 << 19;

    /// <param name="code">The code.</param>
    /// <param name="kind">Exact or max-log.</param>
    /// <param name="windowSteps">The steps whose forward weights are held at once. It changes the speed, and never the result.</param>
    /// <param name="width">The widest vectors to use. Nor does this change the result.</param>
    public static BcjrDecoder Create(ConvolutionalCode code, BcjrKind kind, int? windowSteps = null, VectorWidth? width = null)
    {
        int steps = windowSteps ?? (WindowWeights / code.States);
        bool fitsOneVector = code.States == OctetSweeps.States && (width ?? Processor.WidestVectors) == VectorWidth.Bits512;
        return kind == BcjrKind.Exact
            ? new QuadBcjr<SumProduct>(code, steps, fitsOneVector ? new OctetSweeps(code) : null)
            : new QuadBcjr<MaxSum>(code, steps);
    }

    /// <param name="llrs">The channel's LLRs of the whole codeword.</param>
    /// <param name="priors">An LLR for each information bit, or empty for none.</param>
    /// <param name="extrinsic">Gets each information bit's posterior less its prior, which includes what the channel said of it.</param>
    public abstract void Decode(ReadOnlySpan<float> llrs, ReadOnlySpan<float> priors, Span<float> extrinsic);
}
