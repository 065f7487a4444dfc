using Jscd.Fec.Ldpc;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Jpeg2000;

namespace Jscd.Schemes.Ldpc;

internal enum LayoutKind
{
    Spread,
    Sequential,
}

internal enum FeedbackRule
{
    Revocable,
    Additive,
    Adaptive,
    None,
}

/// <summary>The scenario keys of the LDPC scheme, which hocon/reference.conf explains.</summary>
internal sealed record LdpcSettings
{
    public required Jpeg2000Options Source { get; init; }

    /// <summary>When set, this is the budget in place of the source's rate.</summary>
    public required double? UsesPerPixel { get; init; }

    /// <summary>The coded bits in a channel use.</summary>
    public int BitsPerUse { get; init; } = 1;

    public required HeaderMode Headers { get; init; }

    public required LdpcCode Code { get; init; }

    public required DecoderOptions Decoder { get; init; }

    public required double HeaderFill { get; init; }

    public required LayoutKind Layout { get; init; }

    /// <summary>Null deals the bits round all the codewords.</summary>
    public required double? SpreadWindow { get; init; }

    public required int MaxIterations { get; init; }

    public required FeedbackRule Rule { get; init; }

    public required float Weight { get; init; }

    /// <summary>What the adaptive rule divides its weight by when the gains are not known.</summary>
    public required float MeanGain { get; init; }

    public required float UnconfirmedShare { get; init; }

    public required bool CastsDoubt { get; init; }

    public required int Flips { get; init; }

    public PictureModel Model { get; init; }

    /// <summary>In steps for each bit of a frame's pass data.</summary>
    public double ModelBudget { get; init; }

    /// <summary>Whether the spread layout is the one for a model, in place of the sliding window.</summary>
    public bool SpreadsForModel { get; init; }

    public required Detector Detector { get; init; }

    /// <summary>Codewords are iterated side by side in groups of this many, so a group that is not full is as much work.</summary>
    public required int ChargedLanes { get; init; }

    public required int TracedFrames { get; init; }
}
