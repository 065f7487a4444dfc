using System.Text.Json.Serialization;
using Jscd.Actors.Timing;
using Jscd.Channels.Link;
using Jscd.Imaging;
using Jscd.Schemes;

namespace Jscd.Actors.Measurement;

/// <summary>All the numbers of one frame. What needs the truth is null in a replay that lacks it.</summary>
/// <remarks>Checkpoints store this and its parts as JSON, so their names are a file format.</remarks>
/// <param name="Frame">Counted from 0.</param>
/// <param name="Sent">What the sender made of it.</param>
/// <param name="Joint">The receiver with feedback.</param>
/// <param name="Separate">The baseline, with <c>compare = on</c>.</param>
/// <param name="Hash">SHA-256 of the picture that the joint receiver shows.</param>
internal sealed record FrameScore(int Frame, SentFrame? Sent, ReceiverScore Joint, ReceiverScore? Separate, string Hash)
{
    /// <summary>Null until the <see cref="Timekeeper"/> has settled it.</summary>
    public FrameTiming? Timing { get; init; }

    /// <summary>The same frame with what its link did, but none of its times.</summary>
    public FrameScore WithoutTimes() =>
        this with
        {
            Timing = Timing is null ? null : Timing with { Places = [], RoundTripsMs = [], OneWaysMs = [] },
        };
}

/// <summary>The joint receiver's times for one frame.</summary>
/// <param name="DueMs">When it was captured.</param>
/// <param name="Places">Its time at each place, over all its visits.</param>
/// <param name="RoundTripsMs">For each verdict that came.</param>
/// <param name="OneWaysMs">For each estimate and verdict that did.</param>
/// <param name="LostMessages">On the feedback link.</param>
/// <param name="TimeOuts">Verdicts that were given up.</param>
/// <param name="Link">What became of its packets.</param>
/// <param name="Channel">Set if a schedule or a slider changed the scenario's.</param>
internal sealed record FrameTiming(
    double DueMs,
    Dictionary<string, Stay> Places,
    double[] RoundTripsMs,
    double[] OneWaysMs,
    int LostMessages,
    int TimeOuts,
    LinkCounts Link,
    ChangedChannel? Channel
);

internal sealed record Stay(double WaitingMs, double ServiceMs);

internal sealed record ChangedChannel(double EbN0Db, double EsN0Db, double? Loss);

internal sealed record SentFrame(double CleanPsnrDb, int SourceBytes, int HeaderBytes, long ChannelUses);

internal sealed record ReceiverScore
{
    /// <summary>False if the frame was lost, and another picture stands in its place.</summary>
    public required bool IsShown { get; init; }

    /// <summary>Whether that is because its time ran out.</summary>
    public bool IsLate { get; init; }

    public string Status =>
        IsShown ? "delivered"
        : IsLate ? "late"
        : "dropped";

    /// <summary>From when it was due until it was shown. Null if it was not, and until the <see cref="Timekeeper"/> has settled it.</summary>
    public double? LatencyMs { get; init; }

    public required Fidelity? Fidelity { get; init; }

    public required ErrorCounts? Errors { get; init; }

    /// <summary>Entry i counts the codewords that took i iterations.</summary>
    public required int[] WordsByIterations { get; init; }

    public required int FailedWords { get; init; }

    public required int Passes { get; init; }

    public required int DiscardedPasses { get; init; }

    public required int Rounds { get; init; }

    public required int Messages { get; init; }

    public required long MessageBytes { get; init; }

    public required double DecodeMs { get; init; }

    /// <summary>For a traced frame, the PSNR after each iteration until decoding stopped.</summary>
    public required double[] PsnrDbByIteration { get; init; }

    /// <summary>The figures that only this scheme has.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Dictionary<string, double>? Details { get; init; }

    /// <summary>Null unless the scenario retransmits, and the frame was sent.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Airtime? Airtime { get; init; }

    /// <summary>For real packets, where nothing can be audited: whether the receiver had every byte.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public bool? IsWhole { get; init; }

    public bool IsIntact => IsShown && (IsWhole ?? Errors?.BitErrors == 0);

    public long DecodedWords => WordsByIterations.Sum();

    /// <summary>Over all codewords.</summary>
    public long Iterations => WordsByIterations.Select((words, iterations) => (long)words * iterations).Sum();
}

internal sealed record Fidelity(double PsnrDb, double Ssim)
{
    /// <summary>Such a picture's PSNR is infinite, and only set to the cap.</summary>
    public bool IsExact => PsnrDb >= PictureQuality.MaxPsnrDb;

    /// <summary>The difference, or NaN if that would measure nothing but the cap.</summary>
    public static double GainDb(double psnrDb, double baselineDb) =>
        (psnrDb >= PictureQuality.MaxPsnrDb) == (baselineDb >= PictureQuality.MaxPsnrDb) ? psnrDb - baselineDb : double.NaN;

    public static Fidelity Of(Picture original, Picture shown) =>
        new(PictureQuality.PsnrDb(original, shown), PictureQuality.Ssim(original, shown));
}

/// <summary>The totals of a <see cref="FrameAudit"/>.</summary>
internal sealed record ErrorCounts(long Bits, long BitErrors, int Words, int WordErrors, int FalseAccepts);

/// <summary>A frame's numbers with its pictures. A run keeps the pictures of its first frame only.</summary>
internal sealed record MeasuredFrame(FrameScore Score, Ticket Ticket, Picture? Original, ReceiverView Joint, ReceiverView? Separate);

/// <summary>What a viewer sees, and the blocks behind it. The sound passes of each block are known only with the truth.</summary>
internal sealed record ReceiverView(Picture Shown, BlockOutcome[]? Blocks, int[]? SoundPasses, MatrixOutcome[] Matrices);
