using Jscd.Actors;
using Jscd.Actors.Measurement;
using Jscd.Actors.Scenarios;
using static Jscd.Cli.Output.Figures;

namespace Jscd.Cli.Output;

/// <summary>A run in words and tables, the same on the terminal and in the report.</summary>
internal static class RunText
{
    public const string BoundNote = "The detector is ideal: it saw what was sent. The joint figures are a bound, not a receiver's.";

    public static string[] Setting(RunResult result, RunSummary summary)
    {
        Scenario scenario = result.Link.Scenario;
        ChannelSummary channel = summary.Channel;
        return
        [
            $"{Count(summary.Frames.Sent, "frame")} of {result.First!.Joint.Shown.Format}, {scenario["channel.model"]} at Eb/N0 {channel.EbN0Db:0.00} dB (Es/N0 {channel.EsN0Db:0.00} dB)"
                + (channel.UsesPerFrame is { } uses ? $", {uses:0} channel uses a frame" : ""),
            $"{Path.GetFileName(scenario.Get(Keys.Code))}, {scenario["ldpc.layout"]} layout, feedback {scenario["feedback.rule"]}, {scenario["source.headers"]} headers"
                + (summary.CleanPsnrDb is { } clean ? $"; a clean channel would give {clean:0.00} dB" : ""),
        ];
    }

    public static IEnumerable<string> Notes(RunSummary summary)
    {
        if (summary.Feedback.IsBound)
        {
            yield return BoundNote;
        }

        if (summary.Frames.Dropped > 0)
        {
            yield return $"{summary.Frames.Dropped} of {summary.Frames.Sent} frames lost their headers. Each is scored as the picture before it, or mid-grey.";
        }

        if (summary.Feedback.Rounds > 0)
        {
            yield return $"Feedback took {summary.Feedback.Rounds:0.0} rounds and {summary.Feedback.Bytes / 1000.0 / summary.Frames.Sent:0.0} kB a frame.";
        }
    }

    public static TextTable Comparison(RunSummary summary)
    {
        ReceiverSummary[] receivers = summary.Separate is null ? [summary.Joint] : [summary.Separate, summary.Joint];
        string[] Row(string label, Func<ReceiverSummary, string> figure) => [label, .. receivers.Select(figure)];
        string[][] rows =
        [
            Row("PSNR, dB", receiver => WithInterval(receiver.PsnrDb, receiver.PsnrCi95Db)),
            Row("SSIM", receiver => Fixed(receiver.Ssim, 4)),
            Row("Bit error rate", receiver => Rate(receiver.Ber)),
            Row("Word error rate", receiver => Rate(receiver.Wer)),
            Row("Intact frames", receiver => Fixed(receiver.IntactFrames, 0)),
            Row("Passes discarded a frame", receiver => Fixed((double)receiver.DiscardedPasses / summary.Frames.Sent, 1)),
            Row("Iterations a codeword", receiver => Fixed(receiver.Iterations, 1)),
            Row("Decoding a frame, ms", receiver => Fixed(receiver.DecodeMs, 1)),
        ];
        string joint = summary.Feedback.IsBound ? "Joint (bound)" : "Joint";
        return new TextTable(summary.Separate is null ? ["", joint] : ["", "Separate", joint], [.. rows.Where(row => row[^1] != Missing)]);
    }

    /// <summary>The content of frames.csv.</summary>
    public static TextTable Frames(RunResult result, RunSummary summary)
    {
        (string Name, Func<ReceiverScore, object?> Value)[] perReceiver =
        [
            ("psnr_db", score => score.Fidelity?.PsnrDb),
            ("ssim", score => score.Fidelity?.Ssim),
            ("bits", score => score.Errors?.Bits),
            ("bit_errors", score => score.Errors?.BitErrors),
            ("words", score => score.Errors?.Words),
            ("word_errors", score => score.Errors?.WordErrors),
            ("iterations", score => score.DecodedWords == 0 ? null : (double)score.Iterations / score.DecodedWords),
            ("discarded_passes", score => score.DiscardedPasses),
            ("decode_ms", score => score.DecodeMs),
        ];
        IEnumerable<(string, Func<FrameScore, object?>)> Of(string prefix, Func<FrameScore, ReceiverScore?> receiver) =>
            perReceiver.Select(column => ($"{prefix}_{column.Name}", (Func<FrameScore, object?>)(frame => receiver(frame) is { } score ? column.Value(score) : null)));
        (string Name, Func<FrameScore, object?> Value)[] columns =
        [
            ("frame", frame => frame.Frame),
            ("status", frame => frame.Joint.IsShown ? "delivered" : "dropped"),
            ("channel_uses", frame => frame.Sent?.ChannelUses),
            ("clean_psnr_db", frame => frame.Sent?.CleanPsnrDb),
            .. Of("joint", frame => frame.Joint),
            .. Of("separate", frame => frame.Separate),
            ("rounds", frame => frame.Joint.Rounds),
            ("feedback_bytes", frame => frame.Joint.MessageBytes),
            ("false_accepts", frame => frame.Joint.Errors?.FalseAccepts),
            ("joint_is_bound", _ => summary.Feedback.IsBound ? "true" : "false"),
            ("latency_ms", frame => frame.LatencyMs),
        ];
        return new TextTable([.. columns.Select(column => column.Name)], [.. result.Frames.Select(frame => columns.Select(column => $"{column.Value(frame)}").ToArray())]);
    }
}
