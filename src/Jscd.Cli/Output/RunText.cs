using Jscd.Actors;
using Jscd.Actors.Measurement;
using Jscd.Channels;
using Jscd.Channels.Loss;
using Jscd.Imaging;
using Jscd.Scenarios;
using Jscd.Scenarios.Schemes;
using Jscd.Scenarios.Timing;
using Jscd.Schemes.Ulp;
using Jscd.Studies.Results;
using static Jscd.Studies.Results.Figures;

namespace Jscd.Cli.Output;

/// <summary>A run in words and tables, the same on the terminal and in the report.</summary>
internal static class RunText
{
    public static readonly Note CapNote = Note.Warning(
        $"A frame that equals its original scores {PictureQuality.MaxPsnrDb} dB, which is only a cap, and is no gain. "
            + "Compare the pooled PSNR and the intact frames, not the mean."
    );

    private static readonly Dictionary<string, string> DetailLabels = new()
    {
        [UlpDetails.ExpectedPsnrDb] = "Expected PSNR (Bahmani 3.3), dB",
        [UlpDetails.GuessedColumns] = "Columns guessed a frame",
        [UlpDetails.Verifications] = "Guesses verified a frame",
        [UlpDetails.ModelVerifications] = "The same, modelled for these losses (5.2)",
        [UlpDetails.ExpectedVerifications] = "The same, modelled for any places (5.3)",
        [UlpDetails.Backtracks] = "Backtracks a frame",
    };

    public static string JointName(RunSummary summary) => JointName(summary.Feedback.IsBound);

    public static string JointName(bool isBound) => isBound ? "Joint (bound)" : "Joint";

    public static string[] Setting(RunResult result, RunSummary summary)
    {
        Scenario scenario = result.Description.Scenario;
        ChannelSummary channel = summary.Channel;
        string[]? set = result.Description.Input.Names;
        string pictures = set is not null ? $"a set of {Count(set.Length, "still")}" : $"{result.First!.Joint.Shown.Format}";
        return
        [
            $"{Count(summary.Frames.Sent, "frame")} of {pictures}, "
                + $"{ChannelText.Name(result.Description.Channel)}{(channel.Varies ? ", changing over time" : Quality(result.Description.Channel))}"
                + (channel.UsesPerFrame is { } uses ? $", {uses:0} channel uses a frame" : ""),
            $"{ISchemeSetup.Of(scenario).Describe(scenario)}, {scenario["source.headers"]} headers"
                + (scenario.Get(SourceKeys.Resilience) ? "" : ", no terminations")
                + (summary.CleanPsnrDb is { } clean ? $"; a clean channel would give {clean:0.00} dB" : ""),
        ];
    }

    public static IEnumerable<Note> Notes(RunResult result)
    {
        RunSummary summary = result.Summary;
        if (summary.Feedback.IsBound)
        {
            yield return Note.Warning("The detector is ideal: it saw what was sent. The joint figures are a bound, not a receiver's.");
        }

        foreach (Note note in ChannelText.Notes(result).Concat(SetNotes(result)).Concat(MemoryText.Notes(result)))
        {
            yield return note;
        }

        foreach (Note note in PacketText.Notes(summary))
        {
            yield return note;
        }

        if (WouldGainFromQuiet(result))
        {
            yield return "On so good a channel, --set ldpc.quiet-iterations=12 leaves out most feedback, and a frame takes less time.";
        }

        if (result.Description.Choice is { } choice)
        {
            yield return new Note(
                $"nr-auto chose {choice.Mode}, which carries {choice.Mode.BitsPerSymbol:0.00} bits a symbol. {choice.Caveat}".TrimEnd(),
                IsWarning: choice.Caveat is not null
            );
        }

        if (summary.InputSentAsIs)
        {
            yield return $"The input's codestream of {summary.Channel.SourceBytesPerFrame:0} bytes was sent as it is, "
                + "whatever source.bpp says. PSNR is against its clean picture.";
        }

        if (summary.Joint.ExactFrames + (summary.Separate?.ExactFrames ?? 0) > 0)
        {
            yield return CapNote;
        }

        if (summary.Frames.Delivered < summary.Frames.Sent)
        {
            yield return $"Of {summary.Frames.Sent} frames, {summary.Frames.Late} missed their deadline, "
                + $"and {summary.Frames.Dropped} were lost or dropped at the source. "
                + $"Each is scored as {(result.First!.Ticket.IsTrial ? "mid-grey" : "the picture before it")}.";
        }

        if (summary.Joint.PsnrCi95Db < 0.005 && summary.Joint.IntactFrames == summary.Frames.Sent)
        {
            double mostFailures = Confidence.Binomial(0, summary.Frames.Sent)[1];
            yield return $"No joint frame failed, so its interval shows no spread. Up to {100 * mostFailures:0.#}% of frames still could.";
        }

        if (summary.Link is { } link && link.Overflowed + link.TooLate > 0)
        {
            yield return $"Of {link.Packets} packets, {link.Overflowed} met a full queue, and {link.TooLate} came too late to be decoded.";
        }

        if (summary.LatencyMs is { Max: >= 0 } latency)
        {
            yield return $"Latency is of the frames that were shown, on the {summary.Timing.Clock} clock. "
                + $"The joint receiver's slowest took {latency.Max:0.0} ms.";
        }

        if (FirstRelease.HasDefaultRates(result.Description.Scenario))
        {
            yield return Note.Warning(
                "The five flat cost keys price every scheme alike, which ranks their latencies wrongly. Set them to auto."
            );
        }

        if (summary.Cluster is { } cluster)
        {
            yield return $"By {cluster.Placement}, {Count(cluster.JobsByNode.Count, "other node")} took {cluster.Bytes / 1000.0 / summary.Frames.Sent:0.0} kB a frame."
                + (cluster.RoundTripMs is { } trip ? $" The loop's true round trip was {trip.P50:0.00} ms at the median." : "");
        }

        if (summary.Feedback.Rounds > 0)
        {
            double kilobytes = summary.Feedback.Bytes / 1000.0 / summary.Feedback.Frames;
            yield return $"Feedback took {summary.Feedback.Rounds:0.0} rounds and {kilobytes:0.0} kB a frame.";
        }
    }

    public static IEnumerable<Note> SetNotes(RunResult result)
    {
        if (result.Description.Input.Names is { Length: > 1 and var pictures })
        {
            yield return result.Summary.Frames.Sent % pictures == 0
                ? $"Means are over a set of {pictures} stills. The intervals include how the pictures differ, and not only the noise."
                : Note.Warning($"The set's {pictures} stills were not all sent equally often, so the means favour the first.");
        }
    }

    public static TextTable Comparison(RunResult result)
    {
        RunSummary summary = result.Summary;
        var scheme = SchemeText.Of(result.Description.Scenario);
        ReceiverSummary[] receivers = summary.Separate is null ? [summary.Joint] : [summary.Separate, summary.Joint];
        string[] Row(string label, Func<ReceiverSummary, string> figure) => [label, .. receivers.Select(figure)];
        string[][] rows =
        [
            Row("PSNR, dB", receiver => WithInterval(receiver.PsnrDb, receiver.PsnrCi95Db)),
            Row("PSNR of the pooled error, dB", receiver => summary.Frames.Sent > 1 ? Fixed(receiver.PooledPsnrDb) : Missing),
            Row("PSNR, fifth percentile, dB", receiver => summary.Frames.Sent > 1 ? Fixed(receiver.PsnrP5Db) : Missing),
            Row("SSIM", receiver => Fixed(receiver.Ssim, 4)),
            Row("Bit error rate", receiver => Rate(receiver.Ber)),
            Row(scheme.WordErrors, receiver => Rate(receiver.Wer)),
            Row("Intact frames", receiver => Fixed(receiver.IntactFrames, 0)),
            Row("Frames late or dropped", receiver =>
                receivers.Any(any => any.LateFrames + any.DroppedFrames > 0) ? $"{receiver.LateFrames + receiver.DroppedFrames}" : Missing
            ),
            Row("Symbols sent again, %", receiver =>
                receivers.Any(any => any.Retransmitted > 0) ? Fixed(100 * receiver.Retransmitted, 1) : Missing
            ),
            Row("Median latency, ms", receiver => Fixed(receiver.LatencyMs.P50, 1)),
            Row($"{scheme.Parts} discarded a frame", receiver => Fixed((double)receiver.DiscardedPasses / summary.Frames.Sent, 1)),
            Row("Iterations a codeword", receiver => scheme.Iterates ? Fixed(receiver.Iterations, 1) : Missing),
            Row("Wall time decoding a frame, ms", receiver => Fixed(receiver.DecodeMs, 1)),
            .. from name in summary.Joint.Details?.Keys ?? []
            where scheme.Loop is not null || name == UlpDetails.ExpectedPsnrDb
            select Row(DetailLabels.GetValueOrDefault(name, name), receiver =>
                receiver.Details?[name] is > 1e7 and var huge
                    ? $"{huge:0.0e+0}"
                    : Fixed(receiver.Details?[name], name.EndsWith("_db", StringComparison.Ordinal) ? 2 : 1)
            ),
        ];
        string joint = JointName(summary);
        string[][] measured = [.. rows.Where(row => row.Skip(1).Any(cell => cell != Missing))];
        return new TextTable(summary.Separate is null ? ["", joint] : ["", "Separate", joint], measured);
    }

    private static string Quality(ChannelSettings channel) =>
        channel.Loss switch
        {
            null => $"{(channel.Fades ? "," : "")} at Eb/N0 {channel.Snr.EbN0Db:0.00} dB (Es/N0 {channel.Snr.EsN0Db:0.00} dB)",
            RealLoss => "",
            FixedLoss exact => $" of {Count(exact.Count, "packet")}",
            { MeanLoss: { } mean } => $" losing {100 * mean:0.##}% of packets",
            _ => " of lost packets",
        };

    private static bool WouldGainFromQuiet(RunResult result) =>
        result is { Description: { Scenario: var scenario, Timing.Clock: ClockKind.Real }, Summary: var summary }
        && ISchemeSetup.Of(scenario) is LdpcSetup
        && scenario.Get(LdpcKeys.QuietIterations) == 0
        && summary is { Feedback.Rounds: > 0, Joint.Iterations: < 5 }
        && summary.Frames.Delivered < summary.Frames.Sent;
}
