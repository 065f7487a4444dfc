using Jscd.Channels.Loss;
using MathNet.Numerics;

namespace Jscd.Channels;

internal enum ChannelModel
{
    Awgn,
    Rayleigh,
    Bsc,
    Bernoulli,
    GilbertElliott,
    FixedLoss,
    Pattern,
}

/// <summary>A channel by its model and its numbers.</summary>
internal sealed record ChannelSettings(ChannelModel Model, SignalToNoise Snr, bool HasStateInformation, ulong Seed)
{
    /// <summary>Set for the models that lose whole packets. Those add no noise.</summary>
    public IPacketLoss? Loss { get; init; }

    /// <summary>The loss model, if its bursts run on from frame to frame.</summary>
    public GilbertElliott? Bursts => Loss is GilbertElliott { HasMemory: true } chain ? chain : null;

    /// <summary>Makes a channel of which nothing is known, in place of the model's.</summary>
    public Func<SignalToNoise, IChannel>? Substitute { get; init; }

    /// <summary>What a receiver that does not know each symbol's gain takes it to be.</summary>
    public float MeanGain => Model == ChannelModel.Rayleigh ? RayleighChannel.MeanGain : 1;

    /// <summary>The error rate of hard decisions, with no code. Where packets are lost, it is that of a lost one.</summary>
    public double RawErrorRate =>
        Loss is not null || Substitute is not null ? 0.5
        : Model == ChannelModel.Rayleigh ? (1 - Math.Sqrt(1 / (1 + (2 * Snr.NoiseVariance)))) / 2
        : Snr.Crossover;

    /// <summary>The channel at another Eb/N0 or loss. On any but the bsc channel, a loss is one of packets.</summary>
    public ChannelSettings With(double? ebN0Db, double? loss)
    {
        double codeRate = Math.Pow(10, (Snr.EsN0Db - Snr.EbN0Db) / 10);
        ChannelSettings changed = ebN0Db is { } db && Loss is null ? this with { Snr = SignalToNoise.FromEbN0(db, codeRate) } : this;
        return loss is not { } share ? changed
            : Model == ChannelModel.Bsc ? changed with { Snr = SignalToNoise.FromCrossover(Math.Min(share, 0.5), codeRate) }
            : changed with
            {
                Loss = (Model == ChannelModel.GilbertElliott ? ((GilbertElliott)Loss!).WithMeanLoss(share) : null)
                    ?? GilbertElliott.Bernoulli(share),
            };
    }

    public IChannel Create() =>
        Model switch
        {
            _ when Substitute is not null => Substitute(Snr),
            ChannelModel.Rayleigh => new RayleighChannel(Snr, Seed, HasStateInformation),
            ChannelModel.Awgn => new AwgnChannel(Snr, Seed),
            _ => new BinarySymmetricChannel(Snr, Seed),
        };

    /// <summary>In bits for each BPSK symbol. For fading it assumes state information, so without that it is an upper bound.</summary>
    /// <returns>Null for a loss model that has no one loss rate.</returns>
    public double? Capacity() =>
        Model switch
        {
            ChannelModel.Rayleigh => Integrate.GaussLegendre(
                gain => 2 * gain * Math.Exp(-gain * gain) * AwgnCapacity(gain * gain / Snr.NoiseVariance),
                0,
                6,
                order: 128
            ),
            ChannelModel.Bsc => Snr.Crossover is > 0 and var p ? 1 + (p * Math.Log2(p)) + ((1 - p) * Math.Log2(1 - p)) : 1,
            ChannelModel.Awgn => AwgnCapacity(1 / Snr.NoiseVariance),
            _ => 1 - Loss!.MeanLoss,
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
