using System.Text.Json.Serialization;

namespace Jscd.Actors;

/// <summary>Where the joint receiver's time went, for the frames that it showed.</summary>
public sealed class TimingSummary
{
    /// <summary><c>virtual</c> or <c>real</c>.</summary>
    public string Clock { get; internal init; } = "";

    /// <summary>From sending an estimate to having its verdict. Null if no verdict came.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public LatencySummary? RoundTripMs { get; internal init; }

    /// <summary>An estimate's or a verdict's time on the feedback link. Null if none crossed it.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public LatencySummary? OneWayMs { get; internal init; }

    /// <summary>By the stage's JSON name, in the order of the graph.</summary>
    public IReadOnlyDictionary<string, StageSummary> Stages { get; internal init; } = new Dictionary<string, StageSummary>();
}

/// <summary>A frame's time at one stage, added over all its visits.</summary>
public sealed class StageSummary
{
    /// <summary>Behind other work.</summary>
    public LatencySummary WaitingMs { get; internal init; } = new();

    /// <summary>Being worked on, or in flight.</summary>
    public LatencySummary ServiceMs { get; internal init; } = new();
}

/// <summary>What became of the joint receiver's packets.</summary>
public sealed class LinkSummary
{
    /// <summary>Those sent, without duplicates.</summary>
    public long Packets { get; internal init; }

    /// <summary>Those that the channel's loss model took.</summary>
    public long Lost { get; internal init; }

    /// <summary>Those that met a full queue.</summary>
    public long Overflowed { get; internal init; }

    /// <summary>Those that came after the receiver had stopped waiting.</summary>
    public long TooLate { get; internal init; }

    /// <summary><see cref="Lost"/> over <see cref="Packets"/>.</summary>
    public double LossRate { get; internal init; }

    /// <summary>The share that the receiver did without: lost, overflowed or too late.</summary>
    public double MissingRate { get; internal init; }

    /// <summary>The mean length of a run of lost packets, across frames too. Null if none was lost.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? MeanBurst { get; internal init; }

    /// <summary>The rate while the link had packets to send. Null if it has no limit.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? MbitS { get; internal init; }

    /// <summary>The same without the packets' overhead.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? PayloadMbitS { get; internal init; }

    /// <summary>All that passed the queue, with overhead and retransmissions. Null for a link outside this process.</summary>
    [JsonInclude]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    internal long? WireBytes { get; init; }
}
