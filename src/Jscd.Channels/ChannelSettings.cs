using MathNet.Numerics;

namespace Jscd.Channels;

internal enum ChannelModel
{
    Awgn,
    Rayleigh,
    Bsc,
}

/// <summary>A channel by its model and its numbers.</summary>
internal sealed record ChannelSettings(ChannelModel Model, SignalToNoise Snr, bool HasStateInformation, ulong Seed)
{
    /// <summary>What a receiver that does not know each symbol's gain takes it to be.</summary>
    public float MeanGain => Model == ChannelModel.Rayleigh ? RayleighChannel.MeanGain : 1;

    /// <summary>The error rate of hard decisions, with no code.</summary>
    public double RawErrorRate => Model == ChannelModel.Rayleigh ? (1 - Math.Sqrt(1 / (1 + (2 * Snr.NoiseVariance)))) / 2 : Snr.Crossover;

    public IChannel Create() =>
        Model switch
        {
            ChannelModel.Rayleigh => new RayleighChannel(Snr, Seed, HasStateInformation),
            ChannelModel.Bsc => new BinarySymmetricChannel(Snr, Seed),
            _ => new AwgnChannel(Snr, Seed),
        };

    /// <summary>In bits for each BPSK symbol. For fading it assumes state information, so without that it is an upper bound.</summary>
    public double Capacity() =>
        Model switch
        {
            ChannelModel.Rayleigh => Integrate.GaussLegendre(
                gain => 2 * gain * Math.Exp(-gain * gain) * AwgnCapacity(gain * gain / Snr.NoiseVariance),
                0,
                6,
                order: 128
            ),
            ChannelModel.Bsc => Snr.Crossover is > 0 and var p ? 1 + (p * Math.Log2(p)) + ((1 - p) * Math.Log2(1 - p)) : 1,
            _ => AwgnCapacity(1 / Snr.NoiseVariance),
        };

    // One bit less the mean of log2(1 + e^-L), where L is the LLR of a sent 0.
    private static double AwgnCapacity(double signalOverVariance) =>
        1
        - Integrate.GaussLegendre(
            z =>
                Math.Exp(-z * z / 2)
                / Constants.Sqrt2Pi
                * Math.Log2(1 + Math.Exp(-2 * (signalOverVariance + (z * Math.Sqrt(signalOverVariance))))),
            -8,
            8,
            order: 256
        );
}
