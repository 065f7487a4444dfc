using System.CommandLine;
using System.Text;
using Jscd.Actors;
using Jscd.Actors.Graph;
using Jscd.Cli.Output;
using Jscd.Core;
using Jscd.Imaging.Video;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;
using Jscd.Studies.Calibration;
using Jscd.Studies.Results;
using static Jscd.Studies.Results.Figures;

namespace Jscd.Cli.Commands;

internal sealed class CalibrateCommand : ExperimentCommand
{
    private const double UsualTimeMs = 1500;
    private const string Heading = "# From jscd calibrate. Run this as a scenario, or include it in one.";

    private readonly Option<string> _time;

    public CalibrateCommand()
        : base(
            "calibrate",
            "Measure this machine, and write the virtual clock's cost keys to match it.",
            "--input photo.png --out costs.conf"
        )
    {
        AddScenarioArguments();
        Out.Description = "The scenario file to write";
        Out.HelpName = "FILE";
        Out.Required = true;
        _time = AddOption<string>("--time", $"How long to measure each link [default: {UsualTimeMs / 1000}s]", "DURATION");
    }

    public override async Task ExecuteAsync(ParseResult parsed, Terminal terminal, CancellationToken stop)
    {
        Scenario scenario = ReadScenario(parsed).With(ClusterKeys.Nodes.Name, "0").With(ClusterKeys.Seeds.Name, NodeValues.NoSeeds);
        var time = TimeSpan.FromMilliseconds(Read(parsed, _time, Quantities.Duration) ?? UsualTimeMs);
        RequireSendable(scenario);
        string path = parsed.GetRequiredValue(Out);
        OutputFile.RequireNew(path, parsed.GetValue(Force));
        using var file = new OutputFile(path);
        await using GraphRunner runner = await GraphRunner.StartAsync(scenario, stop);
        MachineCosts costs = await terminal.WithProgressAsync("Measuring", report =>
            new Calibrator(runner, time, report).MeasureAsync(scenario, stop)
        );
        string keys = string.Concat(costs.Keys.Select(key => $"  {key.Key} = {key.Value}\n"));
        file.Stream.Write(Encoding.UTF8.GetBytes($"{Heading}\njscd {{\n{keys}}}\n"));
        file.Commit();
        if (parsed.GetValue(Json))
        {
            terminal.PrintJson(costs);
            return;
        }

        terminal.Out.WriteLine("The median work on a frame, with the meter's:");
        new TableBuilder<RunFit>(costs.Links)
            .Label("Link", link => link.Link)
            .Column("Frames", link => link.Frames)
            .Column("Measured, ms", link => Fixed(link.MeasuredMs, 1))
            .Column("By the rates, ms", link => Fixed(link.ModelledMs, 1))
            .Build()
            .Print(terminal.Out);
        terminal.Out.WriteLine($"Costs: {path}");
    }

    // The user's own link is measured last, so its faults are looked for first.
    private static void RequireSendable(Scenario scenario)
    {
        if (scenario.Get(Keys.InputPath) == FrameSource.StandardInputPath)
        {
            throw new InvalidInputException("a calibration reads its input several times, so that cannot be standard input");
        }

        var setup = RunSetup.Of(scenario);
        using var input = new InputFrames(scenario);
        setup.For(input).CreateSourceEncoder(setup.Scheme).Encode(0, input.First);
    }
}
