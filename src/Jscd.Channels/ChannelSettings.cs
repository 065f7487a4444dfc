using Jscd.Channels.Fading;
using Jscd.Channels.Loss;
using Jscd.Channels.Modems;
using MathNet.Numerics;

namespace Jscd.Channels;

internal enum ChannelModel
{
    Awgn,
    Rayleigh,
    Rician,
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

    public Modulation Modulation { get; init; } = Modulation.Bpsk;

    public DemapperKind Demapper { get; init; }

    /// <summary>Counts only on the Rician channel.</summary>
    public double RiceK { get; init; }

    /// <summary>Counts only where the channel fades.</summary>
    public Coherence Coherence { get; init; } = new Coherence.Symbol();

    public bool Fades => Model is ChannelModel.Rayleigh or ChannelModel.Rician;

    /// <summary>Whether one fade can take many symbols.</summary>
    public bool FadesSlowly => Fades && Coherence is not Coherence.Symbol;

    /// <summary>How long a fade lasts, if it runs on from frame to frame.</summary>
    public double? FadeMs => Fades ? Coherence.SpellMs : null;

    public float MeanGain => Fades ? Rice.MeanGain : 1;

    /// <summary>What the receiver takes each symbol's gain to be, or null if it knows them.</summary>
    public float? AssumedGain => Fades && !HasStateInformation ? MeanGain : null;

    /// <summary>The error rate of hard decisions, with no code. Where packets are lost or fades last, it is that of the worst.</summary>
    public double RawErrorRate =>
        this switch
        {
            { Loss: not null } or { Substitute: not null } or { FadesSlowly: true } => 0.5,
            { Model: ChannelModel.Rayleigh, IsBpsk: true } => (1 - Math.Sqrt(1 / (1 + (2 * Snr.NoiseVariance)))) / 2,
            { Fades: false, IsBpsk: true } => Snr.Crossover,
            _ => OverFading(variance => ModulationTheory.BitErrorRate(Modulation, variance)),
        };

    private bool IsBpsk => Modulation == Modulation.Bpsk;

    private Rice Rice => new(Model == ChannelModel.Rician ? RiceK : 0);

    /// <summary>The channel at another Eb/N0 or loss. On any but the bsc channel, a loss is one of packets.</summary>
    public ChannelSettings With(double? ebN0Db, double? loss)
    {
        double bitsPerSymbol = Math.Pow(10, (Snr.EsN0Db - Snr.EbN0Db) / 10);
        ChannelSettings changed = ebN0Db is { } db && Loss is null ? this with { Snr = SignalToNoise.FromEbN0(db, bitsPerSymbol) } : this;
        return loss is not { } share ? changed
            : Model == ChannelModel.Bsc ? changed with { Snr = SignalToNoise.FromCrossover(Math.Min(share, 0.5), bitsPerSymbol) }
            : changed with
            {
                Loss = (Model == ChannelModel.GilbertElliott ? ((GilbertElliott)Loss!).WithMeanLoss(share) : null)
                    ?? GilbertElliott.Bernoulli(share),
            };
    }

    /// <summary>The channel with another exact loss, if one is given.</summary>
    public ChannelSettings Losing(int? packets) => packets is { } count ? this with { Loss = new FixedLoss(count) } : this;

    public IChannel Create() =>
        Model switch
        {
            _ when Substitute is not null => Substitute(Snr),
            _ when !IsBpsk => new ComplexChannel(this),
            _ when CreateFading() is { } fading => new FadedBpskChannel(Snr, Seed, fading, AssumedGain),
            ChannelModel.Awgn => new AwgnChannel(Snr, Seed),
            _ => new BinarySymmetricChannel(Snr, Seed),
        };

    public IFading? CreateFading() => Fades ? Coherence.Create(Rice, Seed) : null;

    /// <summary>The kind of fading in words, since "Rayleigh" alone means several things. Null if there is none.</summary>
    public string? DescribeFading() =>
        Model switch
        {
            ChannelModel.Rayleigh => $"rayleigh with {Coherence.Describe()}",
            ChannelModel.Rician => FormattableString.Invariant($"rician with K = {RiceK} and {Coherence.Describe()}"),
            _ => null,
        };

    /// <summary>In bits for each symbol of the modulation.</summary>
    /// <remarks>For fading it assumes state information and a code that spans many fades, so without those it is an upper bound.</remarks>
    /// <returns>Null for a loss model that has no one loss rate.</returns>
    public double? Capacity() =>
        Model switch
        {
            ChannelModel.Bsc => Snr.Crossover is > 0 and var p ? 1 + (p * Math.Log2(p)) + ((1 - p) * Math.Log2(1 - p)) : 1,
            ChannelModel.Awgn or ChannelModel.Rayleigh or ChannelModel.Rician => OverFading(variance =>
                IsBpsk ? AwgnCapacity(1 / variance) : ModulationTheory.Capacity(Modulation, variance)
            ),
            _ => 1 - Loss!.MeanLoss,
        };

    /// <summary>The same for a complex symbol of any constellation, which bounds a link that is free to choose its own.</summary>
    public double ShannonCapacity() => OverFading(variance => Math.Log2(1 + (0.5 / variance)));

    // A gain does to a figure what dividing the noise by it would.
    private double OverFading(Func<double, double> atVariance) =>
        Fades ? Rice.Mean(gain => atVariance(Snr.NoiseVariance / (gain * gain))) : atVariance(Snr.NoiseVariance);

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
