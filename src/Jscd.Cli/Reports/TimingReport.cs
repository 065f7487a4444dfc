using Jscd.Actors;
using Jscd.Actors.Measurement;
using Jscd.Cli.Output;
using Jscd.Studies.Results;
using static Jscd.Studies.Results.Figures;

namespace Jscd.Cli.Reports;

/// <summary>The part of a run's report that shows it over time, and where a frame's time went.</summary>
internal static class TimingReport
{
    public static void AddTo(HtmlPage page, RunResult result)
    {
        if (result.Samples.Count > 1)
        {
            Mark[] Over(Func<FrameScore, double?> figure) =>
                [
                    .. from frame in result.Samples
                    let value = figure(frame)
                    where value is not null
                    select new Mark(frame.Timing!.DueMs / 1000, value.Value),
                ];
            Curve[] psnr =
            [
                new("Separate", Over(frame => frame.Separate?.Fidelity?.PsnrDb), 1, IsDashed: true),
                new(RunText.JointName(result.Summary), Over(frame => frame.Joint.Fidelity?.PsnrDb), 0),
            ];
            Curve[] latency =
            [
                new("Deadline", Over(_ => result.Description.Timing.DeadlineMs), Curve.Black, IsDashed: true),
                new("Separate", Over(frame => frame.Separate?.LatencyMs), 1, IsDashed: true),
                new("Joint", Over(frame => frame.Joint.LatencyMs), 0),
            ];
            Chart[] charts =
            [
                new("What the viewer saw", "Time (s)", "PSNR (dB)", psnr),
                new("Latency of the frames that were shown", "Time (s)", "Latency (ms)", latency),
            ];
            page.Heading("Over time");
            Mark[] snr = Over(frame => frame.Timing?.Link.MetEsN0Db);
            if (snr.DistinctBy(mark => mark.Y).Count() > 1)
            {
                // A row of its own puts it above the PSNR.
                var met = new Chart("The SNR that each frame met", "Time (s)", "Es/N0 (dB)", [new("Mean over the frame", snr, 2)]);
                page.Figures(Figure.Of(met));
            }

            page.Figures(charts.Where(chart => chart.Curves[^1].Marks.Count > 0).Select(Figure.Of));
        }

        TimingSummary timing = result.Summary.Timing;
        page.Heading($"A frame's time at each stage, in ms on the {timing.Clock} clock")
            .Paragraphs(
                timing.RoundTripMs is { } trip
                    ? [$"The loop's round trip was {trip.P50:0.00} ms at the median, and {trip.P99:0.00} ms at the 99th percentile."]
                    : []
            )
            .Table(
                new TableBuilder<KeyValuePair<string, StageSummary>>([.. timing.Stages])
                    .Label("Stage", stage => stage.Key.Replace('_', ' '))
                    .Column("Waiting, median", stage => Fixed(stage.Value.WaitingMs.P50))
                    .Column("Waiting, 99%", stage => Fixed(stage.Value.WaitingMs.P99))
                    .Column("Service, median", stage => Fixed(stage.Value.ServiceMs.P50))
                    .Column("Service, 99%", stage => Fixed(stage.Value.ServiceMs.P99))
                    .Build()
            );
    }
}
