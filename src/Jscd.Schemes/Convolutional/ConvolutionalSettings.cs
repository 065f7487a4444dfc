using Jscd.Fec.Convolutional;

namespace Jscd.Schemes.Convolutional;

/// <summary>The scenario keys that the schemes over a convolutional code share.</summary>
internal sealed record ConvolutionalSettings
{
    public required ConvolutionalCode Code { get; init; }

    public required BcjrKind Decoder { get; init; }

    /// <summary>When set, this is the budget in place of the source's rate.</summary>
    public required double? UsesPerPixel { get; init; }

    /// <summary>The coded bits in a channel use.</summary>
    public int BitsPerUse { get; init; } = 1;

    public required HeaderMode Headers { get; init; }

    /// <summary>How many times the codewords of a protected preamble are sent.</summary>
    public required int HeaderRepeats { get; init; }

    public required ulong InterleaverSeed { get; init; }

    public required int MaxIterations { get; init; }

    /// <summary>Without it the joint receiver is the papers' tandem one: interleaved, and decoded once by Viterbi's algorithm.</summary>
    public required bool HasFeedback { get; init; }

    public required Detector Detector { get; init; }

    public required int TracedFrames { get; init; }
}
