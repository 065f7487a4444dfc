using System.CommandLine;
using Jscd.Actors;
using Jscd.Cli.Output;
using Jscd.Core;
using Jscd.Scenarios;
using Jscd.Studies.Papers;
using Jscd.Studies.Results;
using Jscd.Studies.Sweeps;

namespace Jscd.Cli.Commands;

internal sealed class ReproduceCommand : StudyCommand
{
    private const int QuickFrames = 20;

    private static readonly Paper[] Papers = [new Pu2003(), new LiuDaut2007(), new Bahmani2008(), new Zaibi2012(), new Xiang()];

    private readonly Argument<string> _paper;
    private readonly Option<string> _images,
        _frames;
    private readonly Option<bool> _full;
    private readonly ClusterOptions _cluster;

    public ReproduceCommand()
        : base(
            "reproduce",
            "Run a paper's experiments, and show its figures beside ours. The same command resumes one that was stopped.",
            "pu-2003 --images pictures"
        )
    {
        _paper = AddArgument("paper", string.Join(", ", Papers.Select(paper => paper.Name)));
        _images = AddOption<string>("--images", "A folder with the classic pictures, such as lena512.pgm", "DIR");
        _frames = AddOption<string>("--frames", $"Frames for each point [default: {QuickFrames}, which takes minutes]", "N");
        _full = AddOption<bool>("--full", "Use the paper's own number of trials");
        _cluster = new ClusterOptions(this, ClusterOptions.Nodes, ClusterOptions.Cluster);
    }

    public override async Task ExecuteAsync(ParseResult parsed, Terminal terminal, CancellationToken stop)
    {
        string name = ValueKinds.Word([.. Papers.Select(known => known.Name)]).Parse("the paper", parsed.GetRequiredValue(_paper));
        Paper paper = Papers.Single(known => known.Name == name);
        int? chosen = Read(parsed, _frames, ValueKinds.Whole(1, 1_000_000));
        if (chosen is not null && parsed.GetValue(_full))
        {
            throw new InvalidInputException("--full sets the frames, so it cannot go with --frames");
        }

        int frames = chosen ?? (parsed.GetValue(_full) ? paper.Trials : QuickFrames);
        var shelf = new PictureShelf(parsed.GetValue(_images));
        Scenario scenario = Scenario
            .LoadBuiltIn(paper.Name)
            .With(Keys.InputPath.Name, shelf.Require(paper.PictureName))
            .With(Keys.Frames.Name, $"{frames}")
            .With(Keys.TracedFrames.Name, "0");
        scenario = _cluster.Apply(WithSettings(scenario, parsed, Set), parsed);

        var sweep = new Sweep([.. paper.Points(scenario, shelf)]);
        using ResultFolder folder = OpenFolder(parsed, $"{paper.Name}-{sweep.Name}");
        PointResult[] results = await RunAsync(sweep, folder, parsed, terminal, stop);
        stop.ThrowIfCancellationRequested();

        string path = scenario.Get(Keys.InputPath);
        List<Note> notes = [.. paper.Notes];
        if (path == Keys.BuiltInPicture)
        {
            notes.Add(
                Note.Warning(
                    "This ran on the built-in picture, not on the paper's, so PSNR cannot be compared with the paper's. Give --images DIR for that."
                )
            );
        }

        if (scenario.Get(Keys.Headers) == Schemes.HeaderMode.Ideal)
        {
            notes.Add("The headers are ideal, as the paper assumes: they bypassed the channel.");
        }

        if (parsed.GetValue(Set) is [_, ..] changes)
        {
            notes.Add(Note.Warning($"The paper's set-up was changed: {string.Join(", ", changes)}."));
        }

        string setting =
            $"{Path.GetFileName(path)}, {sweep.InputOf(scenario).First.Format}, "
            + $"{Figures.Count(results[0].Run.Frames.Count, "frame")} a point{(paper.StatesTrials ? $"; the paper has {paper.Trials}" : "")}. Intervals are 95%.";
        Section[] sections = await terminal.WithProgressAsync("Measuring", report =>
            paper.DescribeAsync(new Study(scenario, shelf, results, frames, report, stop))
        );
        stop.ThrowIfCancellationRequested();
        var findings = new Findings(paper.Title, [setting], notes, sections);
        StudyOutput.Publish(findings, results, folder, terminal, parsed.GetValue(Json));
    }
}
