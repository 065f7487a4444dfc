using Jscd.Fec.Ldpc;
using Jscd.Jpeg2000;

namespace Jscd.Schemes.Ldpc;

internal enum HeaderMode
{
    Protected,
    Ideal,
}

internal enum LayoutKind
{
    Spread,
    Sequential,
}

internal enum FeedbackRule
{
    Revocable,
    Additive,
    None,
}

internal enum Detector
{
    Real,
    Ideal,
}

/// <summary>The scenario keys of the LDPC scheme, which hocon/reference.conf explains.</summary>
internal sealed record LdpcSettings
{
    public required Jpeg2000Options Source { get; init; }

    /// <summary>When set, this is the budget in place of the source's rate.</summary>
    public required double? UsesPerPixel { get; init; }

    public required HeaderMode Headers { get; init; }

    public required LdpcCode Code { get; init; }

    public required double HeaderFill { get; init; }

    public required LayoutKind Layout { get; init; }

    public required int MaxIterations { get; init; }

    public required FeedbackRule Rule { get; init; }

    public required float Weight { get; init; }

    public required bool AwaitsConfirmation { get; init; }

    public required Detector Detector { get; init; }

    public required int TracedFrames { get; init; }
}
