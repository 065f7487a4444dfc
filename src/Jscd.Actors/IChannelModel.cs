namespace Jscd.Actors;

/// <summary>A channel of your own, with its modulator and soft demodulator. It takes the place of <c>awgn</c>.</summary>
/// <remarks>
/// With <c>compare = on</c> it is called twice for each frame, once for each receiver. Make its noise from the seed and the
/// frame alone, so that both meet the same, and a run repeats. One run makes one call at a time.
/// </remarks>
public interface IChannelModel
{
    /// <summary>Carries one frame's bits.</summary>
    /// <param name="state">The frame, and what the scenario sets for it.</param>
    /// <param name="bits">One bit in each byte.</param>
    /// <param name="llrs">Gets log P(0)/P(1) for each bit. It comes filled with 0, which is an erasure.</param>
    void Transmit(ChannelState state, ReadOnlySpan<byte> bits, Span<float> llrs);
}

/// <summary>What a channel model is told of one frame.</summary>
public sealed class ChannelState
{
    internal ChannelState() { }

    /// <summary>Counted from 0.</summary>
    public int Frame { get; internal init; }

    /// <summary>The scenario's.</summary>
    public ulong Seed { get; internal init; }

    /// <summary>1 / (2 R Eb/N0), for symbols of unit energy. The summary reports that Eb/N0, whatever the model makes of it.</summary>
    public double NoiseVariance { get; internal init; }
}
