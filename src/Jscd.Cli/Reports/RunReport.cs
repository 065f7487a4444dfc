using Jscd.Actors;
using Jscd.Actors.Measurement;
using Jscd.Cli.Output;
using Jscd.Imaging;
using Jscd.Imaging.Formats;
using Jscd.Studies.Results;

namespace Jscd.Cli.Reports;

/// <summary>The report.html of one run.</summary>
internal static class RunReport
{
    public static string Render(RunResult result, RunSummary summary, string subject)
    {
        MeasuredFrame first = result.First!;
        string joint = RunText.JointName(summary);
        List<(string Name, ReceiverView View, ReceiverScore Score)> receivers = [(joint, first.Joint, first.Score.Joint)];
        if (first.Separate is not null)
        {
            receivers.Insert(0, ("Separate", first.Separate, first.Score.Separate!));
        }

        List<(string, string)> pictures = first.Original is null ? [] : [Figure(first.Original, "Original")];
        pictures.AddRange(
            receivers.Select(receiver =>
                Figure(
                    receiver.View.Shown,
                    receiver.Score.Fidelity is { } fidelity ? $"{receiver.Name}: {fidelity.PsnrDb:0.00} dB" : receiver.Name
                )
            )
        );
        HtmlPage page = new HtmlPage($"Joint and separate decoding of {subject}")
            .Paragraphs(RunText.Setting(result, summary))
            .Heading("The first frame")
            .Figures(pictures)
            .Heading("All frames")
            .Table(RunText.Comparison(summary))
            .Notes(RunText.Notes(result))
            .Heading("Damaged blocks in the first frame")
            .Paragraphs(DamageMap.Key)
            .Figures(receivers.Select(receiver => DamageMap.Draw(receiver.Name, receiver.View)));
        if (first.Joint.Matrices.Length > 0)
        {
            page.Heading("The first frame's packets")
                .Paragraphs(MatrixMap.Key)
                .Figures(
                    receivers
                        .Where(receiver => receiver.View.Matrices.Length > 0)
                        .Select(receiver => MatrixMap.Draw(receiver.Name, receiver.View.Matrices))
                );
        }

        if (result.Frames.Count(frame => frame.Joint.PsnrDbByIteration.Length > 0) is > 0 and var traced)
        {
            int iterations = result.Frames.Max(frame =>
                Math.Max(frame.Joint.PsnrDbByIteration.Length, frame.Separate?.PsnrDbByIteration.Length ?? 0)
            );
            Mark[] Marks(Func<FrameScore, ReceiverScore?> receiver) =>
                Mark.ByIteration(RunResult.PsnrDbByIteration(result.Frames.Select(receiver), iterations));
            Curve[] curves =
            [
                new("Separate", Marks(frame => frame.Separate), 1, IsDashed: true),
                new(joint, Marks(frame => frame.Joint), 0),
            ];
            string title = $"The picture that each receiver would show if it stopped there, over {Figures.Count(traced, "frame")}";
            page.Heading("PSNR by iteration").Figures(HtmlPage.FigureOf(new Chart(title, "Iteration", "PSNR (dB)", curves)));
        }

        TimingReport.AddTo(page, result);
        return page.Heading("To repeat this run")
            .Paragraphs($"Digest: {summary.Digest}")
            .Listing(ResultFolder.ScenarioFile, result.Description.Scenario.ToHocon())
            .ToString();
    }

    private static (string, string) Figure(Picture picture, string caption) =>
        (HtmlPage.Image("image/png", SkiaFormats.EncodePng(picture), caption), caption);
}
