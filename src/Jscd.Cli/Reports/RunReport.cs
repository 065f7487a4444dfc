using Jscd.Actors;
using Jscd.Actors.Measurement;
using Jscd.Cli.Output;
using Jscd.Imaging;
using Jscd.Studies.Results;

namespace Jscd.Cli.Reports;

/// <summary>The report.html of one run.</summary>
internal static class RunReport
{
    public static HtmlPage Of(RunResult result, MeasuredFrame? worst, string subject, Func<Picture, byte[]> encodePng)
    {
        RunSummary summary = result.Summary;
        var scheme = SchemeText.Of(result.Description.Scenario);
        string joint = RunText.JointName(summary);
        string decoding =
            scheme.Loop is null ? "Decoding"
            : summary.Separate is null ? "Joint decoding"
            : "Joint and separate decoding";
        ILookup<bool, Note> notes = RunText.Notes(result).ToLookup(note => note.IsWarning);
        HtmlPage page = new HtmlPage($"{decoding} of {subject}").Paragraphs(RunText.Setting(result, summary)).Notes(notes[true]);

        FrameReport[] frames = [.. FramesToShow(result, worst, joint, encodePng)];
        Array.ForEach(frames, frame => page.Heading(frame.Title).Figures(frame.Pictures));
        page.Heading("All frames").Table(RunText.Comparison(result)).Notes(notes[false]);
        page.Heading("How they were sent and decoded").Paragraphs(scheme.Explain(hasBaseline: summary.Separate is not null));
        AddMaps(page, "Damaged blocks", $"{scheme.Cells} {DamageMap.Key}", frames, frame => frame.Damage);
        AddMaps(page, "Packets", MatrixMap.Key, frames, frame => frame.Matrices);
        AddPsnrByIteration(page, result, joint);
        TimingReport.AddTo(page, result);
        return page.Heading("To repeat this run")
            .Paragraphs($"Digest: {summary.Digest}")
            .Listing(ResultFolder.ScenarioFile, result.Description.Scenario.ToHocon());
    }

    private static IEnumerable<FrameReport> FramesToShow(
        RunResult result,
        MeasuredFrame? worst,
        string joint,
        Func<Picture, byte[]> encodePng
    )
    {
        MeasuredFrame first = result.First!;
        bool isFirstWorst = worst?.Score.Frame == first.Score.Frame;
        yield return new FrameReport(
            isFirstWorst && result.Summary.Frames.Sent > 1 ? "The first frame, and none was worse" : "The first frame",
            first,
            joint,
            encodePng
        );
        if (worst is not null && !isFirstWorst)
        {
            string measure = worst.Original is null ? "by what was lost" : "by PSNR";
            string whose = worst.Separate is null ? "" : " at the joint receiver";
            yield return new FrameReport($"The worst frame, {measure}{whose}: frame {worst.Score.Frame}", worst, joint, encodePng);
        }
    }

    private static void AddMaps(
        HtmlPage page,
        string heading,
        string key,
        FrameReport[] frames,
        Func<FrameReport, IEnumerable<Figure>> draw
    )
    {
        (string Title, Figure[] Maps)[] rows =
        [
            .. frames.Select(frame => (frame.Title, Maps: draw(frame).ToArray())).Where(row => row.Maps.Length > 0),
        ];
        if (rows.Length > 0)
        {
            page.Heading(heading).Paragraphs(key);
            Array.ForEach(rows, row => page.Subheading(row.Title).Figures(row.Maps));
        }
    }

    private static void AddPsnrByIteration(HtmlPage page, RunResult result, string joint)
    {
        int traced = result.Frames.Count(frame => frame.Joint.PsnrDbByIteration.Length > 0);
        if (traced == 0)
        {
            return;
        }

        int iterations = result.Frames.Max(frame =>
            Math.Max(frame.Joint.PsnrDbByIteration.Length, frame.Separate?.PsnrDbByIteration.Length ?? 0)
        );
        Mark[] Marks(Func<FrameScore, ReceiverScore?> receiver) =>
            Mark.ByIteration(RunResult.PsnrDbByIteration(result.Frames.Select(receiver), iterations));
        Curve[] curves = [new("Separate", Marks(frame => frame.Separate), 1, IsDashed: true), new(joint, Marks(frame => frame.Joint), 0)];
        string title = $"The picture that each receiver would show if it stopped there, over {Figures.Count(traced, "frame")}";
        page.Heading("PSNR by iteration").Figures(Figure.Of(new Chart(title, "Iteration", "PSNR (dB)", curves)));
    }
}
