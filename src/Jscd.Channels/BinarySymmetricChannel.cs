using System.Numerics.Tensors;

namespace Jscd.Channels;

/// <summary>Flips each bit with one probability. It is the AWGN channel of that error rate, with hard decisions.</summary>
internal sealed class BinarySymmetricChannel(SignalToNoise snr, ulong seed) : IChannel
{
    // Far past what any decoder tells apart, and finite when no bit ever flips.
    private const double MaxLlr = 1000;

    private readonly AwgnChannel _soft = new(snr, seed);
    private readonly float _llr = (float)Math.Min(MaxLlr, Math.Log((1 - snr.Crossover) / snr.Crossover));

    public void Transmit(Airing airing, ReadOnlySpan<byte> bits, Span<float> llrs)
    {
        _soft.Transmit(airing, bits, llrs);
        TensorPrimitives.BitwiseAnd(llrs, float.NegativeZero, llrs);
        TensorPrimitives.BitwiseOr(llrs, _llr, llrs);
    }
}
