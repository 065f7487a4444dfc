using Jscd.Actors;

namespace OwnChannel;

/// <summary>BPSK in Gaussian noise, with a radar's pulses on top. The receiver sees each pulse, and erases what it hit.</summary>
internal sealed class PulsedJammer(int period, int pulse) : IChannelModel
{
    public void Transmit(ChannelState state, ReadOnlySpan<byte> bits, Span<float> llrs)
    {
        // From the seed and the frame alone, so that both receivers meet the same noise.
        var random = new Random(unchecked(((int)state.Seed * 1_000_003) + state.Frame));
        int phase = random.Next(period);
        for (int symbol = 0; symbol < bits.Length; symbol++)
        {
            double normal = Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
            double received = 1 - (2 * bits[symbol]) + (normal * Math.Sqrt(state.NoiseVariance));
            llrs[symbol] = (symbol + phase) % period < pulse ? 0 : (float)(2 * received / state.NoiseVariance);
        }
    }
}
