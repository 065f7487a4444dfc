using Jscd.Actors;
using Jscd.Actors.Measurement;
using Jscd.Cli.Output;
using Jscd.Imaging;
using Jscd.Imaging.Formats;

namespace Jscd.Cli.Reports;

/// <summary>The report.html of one run.</summary>
internal static class RunReport
{
    public static string Render(RunResult result, RunSummary summary, string subject)
    {
        MeasuredFrame first = result.First!;
        string joint = summary.Feedback.IsBound ? "Joint (bound)" : "Joint";
        List<(string Name, ReceiverView View, ReceiverScore Score)> receivers = [(joint, first.Joint, first.Score.Joint)];
        if (first.Separate is not null)
        {
            receivers.Insert(0, ("Separate", first.Separate, first.Score.Separate!));
        }

        List<(string, string)> pictures = first.Original is null ? [] : [Figure(first.Original, "Original")];
        pictures.AddRange(receivers.Select(receiver => Figure(receiver.View.Shown, receiver.Score.Fidelity is { } fidelity ? $"{receiver.Name}: {fidelity.PsnrDb:0.00} dB" : receiver.Name)));
        HtmlPage page = new HtmlPage($"Joint and separate decoding of {subject}")
            .Paragraphs(RunText.Setting(result, summary))
            .Heading("The first frame")
            .Figures(pictures)
            .Heading("All frames")
            .Table(RunText.Comparison(summary))
            .Notes(RunText.Notes(summary))
            .Heading("Damaged codeblocks in the first frame")
            .Paragraphs(DamageMap.Key)
            .Figures(receivers.Select(receiver => DamageMap.Draw(receiver.Name, receiver.View)));
        if (result.Frames.Count(frame => frame.Joint.PsnrDbByIteration.Length > 0) is > 0 and var traced)
        {
            Curve[] curves = [ByIteration("Separate", result, frame => frame.Separate, 1) with { IsDashed = true }, ByIteration(joint, result, frame => frame.Joint, 0)];
            string title = $"The picture that each receiver would show if it stopped there{(traced == 1 ? ", for one frame" : $", as the mean of {traced} frames")}";
            page.Heading("PSNR by iteration").Figures(new Chart(title, "Iteration", "PSNR (dB)", curves).AsFigure());
        }

        return page.Heading("To repeat this run").Paragraphs($"Digest: {summary.Digest}").Listing(ResultFolder.ScenarioFile, result.Setup.Scenario.ToHocon()).ToString();
    }

    public static Curve ByIteration(string name, RunResult result, Func<FrameScore, ReceiverScore?> receiver, int colour) =>
        new(name, [.. result.PsnrDbByIteration(receiver).Select((psnrDb, index) => (index + 1.0, psnrDb))], colour);

    private static (string, string) Figure(Picture picture, string caption) => (HtmlPage.Image("image/png", SkiaFormats.EncodePng(picture), caption), caption);
}
