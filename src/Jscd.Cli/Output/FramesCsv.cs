using Jscd.Actors.Measurement;

namespace Jscd.Cli.Output;

/// <summary>The content of frames.csv. What was not measured is an empty field.</summary>
internal static class FramesCsv
{
    public static string Of(IReadOnlyList<FrameScore> frames, bool jointIsBound) =>
        new TableBuilder<FrameScore>(frames)
            .Column("frame", frame => frame.Frame)
            .Column("status", frame => frame.Joint.IsShown ? "delivered" : "dropped")
            .Column("channel_uses", frame => frame.Sent?.ChannelUses)
            .Column("clean_psnr_db", frame => frame.Sent?.CleanPsnrDb)
            .Receiver("joint", frame => frame.Joint)
            .Receiver("separate", frame => frame.Separate)
            .Column("rounds", frame => frame.Joint.Rounds)
            .Column("feedback_bytes", frame => frame.Joint.MessageBytes)
            .Column("false_accepts", frame => frame.Joint.Errors?.FalseAccepts)
            .Column("joint_is_bound", _ => jointIsBound ? "true" : "false")
            .Column("latency_ms", frame => frame.LatencyMs)
            .Build()
            .ToCsv();

    private static TableBuilder<FrameScore> Receiver(
        this TableBuilder<FrameScore> table,
        string name,
        Func<FrameScore, ReceiverScore?> score
    ) =>
        table
            .Column($"{name}_psnr_db", frame => score(frame)?.Fidelity?.PsnrDb)
            .Column($"{name}_ssim", frame => score(frame)?.Fidelity?.Ssim)
            .Column($"{name}_bits", frame => score(frame)?.Errors?.Bits)
            .Column($"{name}_bit_errors", frame => score(frame)?.Errors?.BitErrors)
            .Column($"{name}_words", frame => score(frame)?.Errors?.Words)
            .Column($"{name}_word_errors", frame => score(frame)?.Errors?.WordErrors)
            .Column($"{name}_iterations", frame =>
                score(frame) is { DecodedWords: > 0 } some ? (double)some.Iterations / some.DecodedWords : null
            )
            .Column($"{name}_discarded_passes", frame => score(frame)?.DiscardedPasses)
            .Column($"{name}_decode_ms", frame => score(frame)?.DecodeMs);
}
