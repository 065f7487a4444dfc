using System.CommandLine;
using Jscd.Actors;
using Jscd.Cli.Output;
using Jscd.Cli.Reports;
using Jscd.Core;
using Jscd.Scenarios;
using Jscd.Studies.Sweeps;

namespace Jscd.Cli.Commands;

internal sealed class SweepCommand : StudyCommand
{
    private readonly Option<string[]> _vary;
    private readonly (Option<string> Option, ScenarioKey Key)[] _keyOptions;
    private readonly ClusterOptions _cluster;

    public SweepCommand()
        : base(
            "sweep",
            "Run a grid of scenarios on all cores. The same command resumes one that was stopped.",
            "--vary channel.ebn0-db=3.9:0.1:4.4 --vary source.codeblock=16,32 --frames 50"
        )
    {
        AddScenarioArguments();
        _vary = AddOption<string[]>("--vary", "A key and its values, as A,B,C or FROM:STEP:TO; may be repeated", "KEY=LIST");
        _keyOptions =
        [
            AddKeyOption("--frames", Keys.Frames, "N"),
            AddKeyOption("--frame-errors", Keys.FrameErrors, "N"),
            AddKeyOption("--ci-db", Keys.ConfidenceDb, "X"),
        ];
        _cluster = new ClusterOptions(this, ClusterOptions.Nodes, ClusterOptions.Cluster);
    }

    public override async Task ExecuteAsync(ParseResult parsed, Terminal terminal, CancellationToken stop)
    {
        // A sweep draws no PSNR by iteration, so no frame pays for a trace.
        Scenario scenario = WithKeyOptions(_cluster.Apply(ReadScenario(parsed), parsed), parsed, _keyOptions)
            .With(Keys.TracedFrames.Name, "0");
        SweepAxis[] given = [.. (parsed.GetValue(_vary) ?? []).Select(SweepAxis.Parse)];
        string[] overruled =
        [
            .. given.Select(axis => axis.Key),
            .. (parsed.GetValue(Set) ?? []).Select(setting => Keys.Find(SplitSetting(Set, setting).Key).Name),
        ];
        SweepAxis[] axes = [.. scenario.Get(Keys.Vary).Where(axis => !overruled.Contains(axis.Key)), .. given];
        if (axes.Length == 0)
        {
            throw new InvalidInputException("there is nothing to vary; add --vary KEY=A,B,C or --vary KEY=FROM:STEP:TO");
        }

        scenario = scenario.With(Keys.Vary.Name, string.Join<SweepAxis>(", ", axes));
        var sweep = new Sweep(SweepGrid.Of(scenario, axes));
        using ResultFolder folder = OpenFolder(parsed, $"sweep-{sweep.Name}");
        PointResult[] results = await RunAsync(sweep, folder, parsed, terminal, stop);
        if (results.Length == 0)
        {
            return;
        }

        folder.Remove([.. SweepFindings.OptionalFiles, RunOutput.FramesFile]);
        if (results.Any(result => result.Run.Description.Input.Names is not null))
        {
            folder.Write(RunOutput.FramesFile, FramesCsv.Of(results));
        }

        folder.Write(ResultFolder.ScenarioFile, scenario.ToHocon());
        StudyOutput.Publish(SweepFindings.Of(axes, results), results, folder, terminal, parsed.GetValue(Json));
    }
}
