using Jscd.Actors;
using Jscd.Actors.Measurement;
using Jscd.Cli.Reports;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Imaging.Formats;
using Jscd.Studies.Results;

namespace Jscd.Cli.Output;

/// <summary>Saves a run's files, and prints its result.</summary>
internal static class RunOutput
{
    public const string FramesFile = "frames.csv";

    private const string LatencyFile = "latency.hgrm";
    private const string JointPicture = "joint.png";
    private const string SeparatePicture = "separate.png";

    public static string[] FileNames { get; } =
    [
        ResultFolder.Summary,
        FramesFile,
        StudyOutput.PointsFile,
        ResultFolder.Report,
        JointPicture,
        SeparatePicture,
        ResultFolder.ScenarioFile,
        LatencyFile,
    ];

    /// <summary>Checks that a run's further outputs replace neither earlier files, nor each other, nor the files of its folder.</summary>
    public static void RequireFree(string?[] paths, string? folder, bool force)
    {
        HashSet<string> taken = folder is null ? [] : [.. FileNames.Select(name => Path.GetFullPath(Path.Combine(folder, name)))];
        foreach (string path in paths.OfType<string>().Where(path => path is not ("" or "/dev/null")))
        {
            OutputFile.RequireNew(path, force);
            if (!taken.Add(Path.GetFullPath(path)))
            {
                throw new InvalidInputException($"two outputs would go to '{path}'; give each a name of its own");
            }
        }
    }

    public static void Save(RunResult result, MeasuredFrame? worst, string subject, ResultFolder folder)
    {
        RunSummary summary = result.Summary;
        folder.Remove(SeparatePicture, LatencyFile);
        folder.Write(ResultFolder.Summary, $"{summary.ToJson()}\n");
        if (summary.LatencyDistribution is { } distribution)
        {
            folder.Write(LatencyFile, distribution);
        }

        folder.Write(ResultFolder.ScenarioFile, result.Description.Scenario.ToHocon());
        Dictionary<Picture, byte[]> saved = new(ReferenceEqualityComparer.Instance);
        folder.Write(JointPicture, saved[result.First!.Joint.Shown] = PictureFile.ToPng(result.First.Joint.Shown));
        if (result.First.Separate is { } separate)
        {
            folder.Write(SeparatePicture, saved[separate.Shown] = PictureFile.ToPng(separate.Shown));
        }

        // A browser shows 8 bits, so a deeper file would only make the page larger.
        byte[] EncodePng(Picture picture) =>
            picture.BitDepth <= 8 && saved.TryGetValue(picture, out byte[]? png) ? png : SkiaFormats.EncodePng(picture);
        RunReport.Of(result, worst, subject, EncodePng).Save(folder.PathOf(ResultFolder.Report));
    }

    public static void Print(RunResult result, ResultFolder folder, Terminal terminal, bool asJson)
    {
        RunSummary summary = result.Summary;
        if (asJson)
        {
            terminal.Out.WriteLine(summary.ToJson());
            return;
        }

        Array.ForEach(RunText.Setting(result, summary), terminal.Out.WriteLine);
        RunText.Comparison(result).Print(terminal.Out);
        foreach (Note note in RunText.Notes(result))
        {
            terminal.Out.WriteLine(note.Text);
        }

        terminal.Out.WriteLine($"Digest: {summary.Digest}");
        terminal.Out.WriteLine($"Report: {folder.PathOf(ResultFolder.Report)}");
    }
}
