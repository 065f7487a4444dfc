using System.Numerics;

namespace Jscd.Channels;

/// <summary>BPSK, with 0 sent as +1, through additive white Gaussian noise.</summary>
internal sealed class AwgnChannel(SignalToNoise snr, ulong seed) : IChannel
{
    private readonly float _deviation = (float)Math.Sqrt(snr.NoiseVariance);
    private readonly float _llrPerVolt = (float)(2 / snr.NoiseVariance);

    public void Transmit(int frame, ReadOnlySpan<byte> bits, Span<float> llrs)
    {
        new CounterRandom(seed, (uint)frame).FillNormal(llrs[..bits.Length]);
        int i = 0;
        for (; i <= bits.Length - Vector<byte>.Count; i += Vector<byte>.Count)
        {
            Vector.Widen(new Vector<byte>(bits[i..]), out Vector<ushort> low, out Vector<ushort> high);
            AddSignal(Vector.WidenLower(low), llrs[i..]);
            AddSignal(Vector.WidenUpper(low), llrs[(i + Vector<float>.Count)..]);
            AddSignal(Vector.WidenLower(high), llrs[(i + (2 * Vector<float>.Count))..]);
            AddSignal(Vector.WidenUpper(high), llrs[(i + (3 * Vector<float>.Count))..]);
        }

        for (; i < bits.Length; i++)
        {
            llrs[i] = (1 - (2 * bits[i]) + (llrs[i] * _deviation)) * _llrPerVolt;
        }
    }

    private void AddSignal(Vector<uint> bits, Span<float> noise)
    {
        Vector<float> symbols = Vector<float>.One | Vector.AsVectorSingle(bits << 31);
        ((symbols + (new Vector<float>(noise) * _deviation)) * _llrPerVolt).CopyTo(noise);
    }
}
