using System.Numerics.Tensors;
using Jscd.Core;

namespace Jscd.Channels;

/// <summary>BPSK through additive white Gaussian noise.</summary>
internal sealed class AwgnChannel(SignalToNoise snr, ulong seed) : IChannel
{
    private const int BitsInPiece = 64 * CounterRandom.ChunkLength;

    private readonly float _deviation = (float)Math.Sqrt(snr.NoiseVariance);
    private readonly float _llrPerVolt = (float)(2 / snr.NoiseVariance);

    public void Transmit(Airing airing, ReadOnlySpan<byte> bits, Span<float> llrs)
    {
        Bpsk.Modulate(bits, llrs);
        AddNoiseAndDemodulate(airing, llrs);
    }

    public void TransmitFrame(Airing airing, byte[] bits, float[] llrs) => Pieces.Share(bits.Length, BitsInPiece, (first, count) =>
        {
            Bpsk.Modulate(bits.AsSpan(first, count), llrs.AsSpan(first, count));
            AddNoiseAndDemodulate(airing, llrs.AsSpan(first, count), first);
        });

    /// <summary>Turns a signal x into 2 (x + noise) / variance, which is equation 3 of Liu and Daut.</summary>
    public void AddNoiseAndDemodulate(Airing airing, Span<float> signal, int position = 0)
    {
        CounterRandom random = airing.RandomFrom(seed);
        Span<float> buffer = stackalloc float[CounterRandom.ChunkLength];
        for (int first = 0; first < signal.Length; first += buffer.Length)
        {
            Span<float> noise = buffer[..Math.Min(buffer.Length, signal.Length - first)];
            Span<float> some = signal.Slice(first, noise.Length);
            random.FillNormal(noise, position + first);
            TensorPrimitives.Multiply(noise, _deviation, noise);
            TensorPrimitives.AddMultiply(some, noise, _llrPerVolt, some);
        }
    }
}
