using Jscd.Actors.Measurement;
using Jscd.Scenarios;
using Jscd.Studies.Results;
using Jscd.Studies.Sweeps;

namespace Jscd.Cli.Output;

/// <summary>The content of frames.csv. What was not measured is an empty field.</summary>
internal static class FramesCsv
{
    /// <summary>One frame's line, after the headings if it is the first.</summary>
    public static string Of(FrameScore score, RunDescription link) =>
        new TableBuilder<FrameScore>([score]).Figures(link).Build().ToCsv(withHeadings: score.Frame == 0);

    /// <summary>All the frames of a sweep, each after the values that set its point apart.</summary>
    public static string Of(PointResult[] points)
    {
        static TextTable TableOf(PointResult result)
        {
            var table = new TableBuilder<FrameScore>(result.Run.Frames);
            Array.ForEach(result.Point.Settings, setting => table.Label(setting.Key, _ => setting.Value));
            return table.Figures(result.Run.Description).Build();
        }

        return string.Concat(points.Select((result, index) => TableOf(result).ToCsv(withHeadings: index == 0)));
    }

    private static TableBuilder<FrameScore> Figures(this TableBuilder<FrameScore> table, RunDescription link) =>
        table
            .Column("frame", frame => frame.Frame)
            .Column("status", frame => frame.Joint.Status)
            .Column("channel_uses", frame => frame.Sent?.ChannelUses)
            .Column("clean_psnr_db", frame => frame.Sent?.CleanPsnrDb)
            .Receiver("joint", frame => frame.Joint)
            .Receiver("separate", frame => frame.Separate)
            .Column("rounds", frame => frame.Joint.Rounds)
            .Column("feedback_bytes", frame => frame.Joint.MessageBytes)
            .Column("false_accepts", frame => frame.Joint.Errors?.FalseAccepts)
            .Column("joint_is_bound", _ => link.IsBound ? "true" : "false")
            .Column("latency_ms", frame => frame.Joint.LatencyMs)
            .Column("due_ms", frame => frame.Timing?.DueMs)
            .Column("separate_status", frame => frame.Separate?.Status)
            .Column("ebn0_db", frame => link.Channel.Loss is null ? frame.Timing?.Channel?.EbN0Db ?? link.Channel.Snr.EbN0Db : null)
            .Column("packets", frame => frame.Timing?.Link.Packets)
            .Column("missing_packets", frame => frame.Timing?.Link.Missing)
            .Column("separate_latency_ms", frame => frame.Separate?.LatencyMs)
            .Column("headers", _ => link.Scenario[Keys.Headers.Name])
            .Column("actual_esn0_db", frame => frame.Timing?.Link.MetEsN0Db)
            .Column("name", frame => link.Input.Names is { } names ? names[frame.Frame % names.Length] : null)
            .Column("joint_retransmissions", frame => frame.Joint.Airtime?.Retransmissions)
            .Column("joint_resent_bits", frame => frame.Joint.Airtime?.ResentBits)
            .Column("separate_retransmissions", frame => frame.Separate?.Airtime?.Retransmissions)
            .Column("separate_resent_bits", frame => frame.Separate?.Airtime?.ResentBits);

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
