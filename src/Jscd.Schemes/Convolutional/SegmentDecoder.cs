using Jscd.Fec.Convolutional;

namespace Jscd.Schemes.Convolutional;

/// <summary>One run of BCJR over an interleaved block, with levels in and out in the order of the data. It serves one thread.</summary>
internal sealed class SegmentDecoder(ConvolutionalCode code, BcjrKind kind)
{
    private readonly BcjrDecoder _bcjr = BcjrDecoder.Create(code, kind);
    private byte[] _shuffled = [];
    private float[] _priors = [];
    private float[] _extrinsic = [];

    /// <param name="llrs">The channel's LLRs of the codeword.</param>
    /// <param name="interleaver">The block's.</param>
    /// <param name="priors">Levels of <see cref="SoftValues"/>, or empty for none.</param>
    /// <param name="extrinsic">Gets such levels.</param>
    public void Decode(ReadOnlySpan<float> llrs, Interleaver interleaver, ReadOnlySpan<byte> priors, Span<byte> extrinsic)
    {
        int bits = interleaver.Length;
        if (_shuffled.Length < bits)
        {
            (_shuffled, _priors, _extrinsic) = (new byte[bits], new float[bits], new float[bits]);
        }

        if (!priors.IsEmpty)
        {
            interleaver.Interleave(priors, _shuffled);
            SoftValues.Restore(_shuffled.AsSpan(0, bits), _priors);
        }

        _bcjr.Decode(llrs, _priors.AsSpan(0, priors.Length), _extrinsic.AsSpan(0, bits));
        SoftValues.Quantise(_extrinsic.AsSpan(0, bits), _shuffled);
        interleaver.Deinterleave(_shuffled, extrinsic);
    }
}
