using Jscd.Jpeg2000;

namespace Jscd.Schemes.Ulp;

/// <summary>Which symbols of the first packets get auxiliary bits (Bahmani, 4.1.3).</summary>
internal enum AuxPolicy
{
    /// <summary>Those whose coding pass has a neighbouring symbol in the same packet.</summary>
    LongPasses,

    /// <summary>All of them.</summary>
    FirstPackets,
}

/// <summary>The values of <c>ulp.exchange</c>.</summary>
internal enum UlpExchange
{
    Candidates,
    Guesses,
}

/// <summary>The scenario keys of the scheme with unequal loss protection, which hocon/reference.conf explains.</summary>
internal sealed record UlpSettings
{
    public const int MaxGuessDepth = 2;
    public const int MaxPacketBytes = 9000;

    public required Jpeg2000Options Source { get; init; }

    public required double? UsesPerPixel { get; init; }

    public required HeaderMode Headers { get; init; }

    public required int Packets { get; init; }

    public required int PacketBytes { get; init; }

    /// <summary>When set, this is the budget.</summary>
    public required int? Matrices { get; init; }

    /// <summary>Null leaves the choice to the optimiser.</summary>
    public required int[]? Parity { get; init; }

    public required bool ProtectsEqually { get; init; }

    /// <summary>The probability of each count of lost packets that the optimiser plans for.</summary>
    public required double[] DesignLosses { get; init; }

    /// <summary>The same for the channel as it is. Only the meter's expected figures use it.</summary>
    public required double[] ChannelLosses { get; init; }

    public required int GuessDepth { get; init; }

    /// <summary>Whether the model of pictures takes on the columns that the search leaves.</summary>
    public bool UsesModel { get; init; }

    /// <summary>In steps for each bit of a frame's codestream.</summary>
    public double ModelBudget { get; init; }

    public required int AuxBits { get; init; }

    public required AuxPolicy AuxPolicy { get; init; }

    public required int AuxPackets { get; init; }

    public required bool LocalisesErrors { get; init; }

    public required bool LooksAhead { get; init; }

    public required bool Ranks { get; init; }

    public required UlpExchange Exchange { get; init; }

    /// <summary>In one estimate: the columns whose candidates are offered, or the guesses at one column.</summary>
    public required int BatchColumns { get; init; }

    /// <summary>For a frame, in bytes decoded.</summary>
    public required long WorkBudget { get; init; }
}
