using System.Text.Json.Serialization;
using Jscd.Imaging;
using Jscd.Schemes;

namespace Jscd.Actors.Measurement;

/// <summary>All the numbers of one frame. What needs the truth is null in a replay that lacks it.</summary>
/// <remarks>Checkpoints store this and its parts as JSON, so their names are a file format.</remarks>
/// <param name="Frame">Counted from 0.</param>
/// <param name="Sent">What the sender made of it.</param>
/// <param name="Joint">The receiver with feedback.</param>
/// <param name="Separate">The baseline, with <c>compare = on</c>.</param>
/// <param name="LatencyMs">Wall time from entering the graph to the joint receiver's picture.</param>
/// <param name="Hash">SHA-256 of the picture that the joint receiver shows.</param>
internal sealed record FrameScore(int Frame, SentFrame? Sent, ReceiverScore Joint, ReceiverScore? Separate, double LatencyMs, string Hash);

internal sealed record SentFrame(double CleanPsnrDb, int SourceBytes, int HeaderBytes, long ChannelUses);

internal sealed record ReceiverScore
{
    /// <summary>False if the frame was lost, and another picture stands in its place.</summary>
    public required bool IsShown { get; init; }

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

    public bool IsIntact => IsShown && Errors?.BitErrors == 0;

    public long DecodedWords => WordsByIterations.Sum();

    /// <summary>Over all codewords.</summary>
    public long Iterations => WordsByIterations.Select((words, iterations) => (long)words * iterations).Sum();
}

internal sealed record Fidelity(double PsnrDb, double Ssim);

/// <summary>The totals of a <see cref="FrameAudit"/>.</summary>
internal sealed record ErrorCounts(long Bits, long BitErrors, int Words, int WordErrors, int FalseAccepts);

/// <summary>A frame's numbers with its pictures. A run keeps the pictures of its first frame only.</summary>
internal sealed record MeasuredFrame(FrameScore Score, Picture? Original, ReceiverView Joint, ReceiverView? Separate);

/// <summary>What a viewer sees, and the blocks behind it. The sound passes of each block are known only with the truth.</summary>
internal sealed record ReceiverView(Picture Shown, BlockOutcome[]? Blocks, int[]? SoundPasses, MatrixOutcome[] Matrices);
