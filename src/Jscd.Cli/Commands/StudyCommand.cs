using System.CommandLine;
using Jscd.Cli.Output;
using Jscd.Studies.Sweeps;

namespace Jscd.Cli.Commands;

/// <summary>A command that runs many points, and resumes from its folder's checkpoint.</summary>
internal abstract class StudyCommand(string name, string job, string example) : ExperimentCommand(name, job, example)
{
    private const string CheckpointFile = "checkpoint.jsonl";

    /// <summary>A folder with a checkpoint may be this study's own, which the checkpoint settles. Any other must be free.</summary>
    protected ResultFolder OpenFolder(ParseResult parsed, string usualName)
    {
        string path = parsed.GetValue(Out) ?? Path.Combine(ResultFolder.DefaultParent, usualName);
        return ResultFolder.ForRun(path, parsed.GetValue(Force) || File.Exists(Path.Combine(path, CheckpointFile)));
    }

    protected async Task<PointResult[]> RunAsync(
        Sweep sweep,
        ResultFolder folder,
        ParseResult parsed,
        Terminal terminal,
        CancellationToken stop
    )
    {
        await using Venue venue = await Venue.OpenAsync(sweep.FirstScenario, stop);
        return await terminal.WithProgressAsync("Running", report =>
            sweep.RunAsync(folder.PathOf(CheckpointFile), parsed.GetValue(Force), venue.Runner, report, stop)
        );
    }
}
