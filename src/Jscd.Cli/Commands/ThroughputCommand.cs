using System.CommandLine;
using System.Text.Json;
using Jscd.Actors;
using Jscd.Cli.Output;
using Jscd.Cli.Throughput;
using Jscd.Scenarios;
using Jscd.Studies.Results;
using Jscd.Studies.Sweeps;
using static Jscd.Studies.Results.Figures;

namespace Jscd.Cli.Commands;

internal sealed class ThroughputCommand : ExperimentCommand
{
    private const string UsualNodes = "0,1,2";
    private const string UsualFrames = "200";
    private const double UsualWarmUpMs = 5000;

    private readonly Option<string> _nodes;
    private readonly Option<string> _placements;
    private readonly Option<string> _warmUp;
    private readonly Option<bool> _pin;
    private readonly (Option<string> Option, ScenarioKey Key) _frames;
    private readonly ClusterOptions _cluster;

    public ThroughputCommand()
        : base(
            "throughput",
            "Measure a scenario's speed over several numbers of nodes and placements.",
            "--nodes 0,1,2 --placements frame,stage --set compare=off"
        )
    {
        AddScenarioArguments();
        _nodes = AddOption<string>("--nodes", $"The numbers of workers; 0 is this process alone [default: {UsualNodes}]", "LIST");
        _placements = AddOption<string>("--placements", "frame, stage or both [default: the scenario's]", "LIST");
        _frames = (
            AddOption<string>("--frames", $"Frames for each measurement [default: the scenario's, else {UsualFrames}]", "N"),
            Keys.Frames
        );
        _warmUp = AddOption<string>("--warm-up", $"The unmeasured run before each [default: {UsualWarmUpMs / 1000}s]", "DURATION");
        _pin = AddOption<bool>("--pin", "Keep each worker that is started to one core");
        _cluster = new ClusterOptions(this, ClusterOptions.Cluster);
    }

    public override async Task ExecuteAsync(ParseResult parsed, Terminal terminal, CancellationToken stop)
    {
        Scenario scenario = WithKeyOptions(_cluster.Apply(ReadScenario(parsed), parsed), parsed, [_frames])
            .With(Keys.TracedFrames.Name, "0");
        bool isStill = SweepInput.Of(scenario).ClipFrames is null;
        scenario = isStill && scenario.Get(Keys.Frames) is null ? scenario.With(Keys.Frames.Name, UsualFrames) : scenario;
        int[] counts =
        [
            .. ValueList
                .Parse(_nodes.Name, parsed.GetValue(_nodes) ?? UsualNodes)
                .Select(count => ClusterKeys.Nodes.Kind.Parse(_nodes.Name, count))
                .Order(),
        ];
        string[] placements = ValueList.Parse(_placements.Name, parsed.GetValue(_placements) ?? scenario[ClusterKeys.Placement.Name]);
        (int Nodes, Scenario Scenario)[] trials =
        [
            .. from placement in placements.Index()
            from nodes in counts
            where nodes > 0 || placement.Index == 0
            select (
                nodes,
                On(
                    scenario.With(ClusterKeys.Placement.Name, ClusterKeys.Placement.Kind.Accept(_placements.Name, placement.Item, null)),
                    nodes
                )
            ),
        ];
        var warmUp = TimeSpan.FromMilliseconds(Read(parsed, _warmUp, Quantities.Duration) ?? UsualWarmUpMs);
        using ResultFolder folder = OpenFolder(parsed);
        List<ThroughputPoint> points = [];
        try
        {
            await terminal.WithProgressAsync("Measuring", async report =>
            {
                foreach ((int nodes, Scenario trial) in trials.TakeWhile(_ => !stop.IsCancellationRequested))
                {
                    points.AddRange(
                        await ThroughputTrial.MeasureAsync(trial, nodes, parsed.GetValue(_pin), warmUp, stop) is { } point ? [point] : []
                    );
                    report((double)points.Count / trials.Length);
                }
            });
        }
        finally
        {
            if (points.Count > 0)
            {
                Publish(
                    [.. points.Select(point => point with { Efficiency = EfficiencyOf(point, points) })],
                    folder,
                    terminal,
                    parsed.GetValue(Json)
                );
            }
        }
    }

    private static Scenario On(Scenario scenario, int nodes) =>
        nodes == 0 ? scenario.With(ClusterKeys.Nodes.Name, "0").With(ClusterKeys.Seeds.Name, NodeValues.NoSeeds)
        : scenario.Get(ClusterKeys.Seeds).Length > 0
            ? scenario.With(ClusterKeys.Nodes.Name, "0").With(ClusterKeys.MostNodes.Name, $"{nodes}")
        : scenario.With(ClusterKeys.Nodes.Name, $"{nodes}");

    private static double? EfficiencyOf(ThroughputPoint point, List<ThroughputPoint> all) =>
        point.Nodes > 0 && all.First(other => other.Placement == point.Placement) is var fewest
            ? point.Fps / point.Nodes / (fewest.Fps / fewest.Nodes)
            : null;

    private static string Percentiles(LatencySummary latency) =>
        $"{Fixed(latency.P50, 0)} / {Fixed(latency.P95, 0)} / {Fixed(latency.P99, 0)}";

    private static void Publish(ThroughputPoint[] points, ResultFolder folder, Terminal terminal, bool asJson)
    {
        TextTable table = new TableBuilder<ThroughputPoint>(points)
            .Label("Placement", point => point.Placement)
            .Column("Nodes", point => point.Nodes)
            .Column("Frames/s", point => Fixed(point.Fps, 1))
            .ColumnIfAny("Not shown", point => point.Delivered == point.Frames ? Missing : $"{point.Frames - point.Delivered}")
            .Column("Mbit/s", point => Fixed(point.MbitS))
            .ColumnIfAny("Efficiency", point => Fixed(point.Efficiency))
            .Column("Wire kB a frame", point => Fixed(point.WireBytesPerFrame / 1000, 1))
            .Column("Latency ms, 50/95/99%", point => Percentiles(point.LatencyMs))
            .ColumnIfAny("Round trip, ms", point => Fixed(point.RoundTripMs?.P50))
            .Column("Cores busy: run, workers", point => string.Join(", ", point.Loads.Select(node => Fixed(node.Load))))
            .Column("Bottleneck", point => point.Bottleneck)
            .Build();
        Curve[] curves =
        [
            .. points
                .GroupBy(point => point.Placement)
                .Select(
                    (series, colour) =>
                        new Curve(
                            series.Key == "none" ? "one process" : $"by {series.Key}",
                            [.. series.Select(point => new Mark(point.Nodes, point.Fps))],
                            colour
                        )
                ),
        ];
        var findings = new Findings(
            "Throughput",
            [
                $"{Count(points[0].Frames, "frame")} a row, on a machine with {Count(Environment.ProcessorCount, "core")}. Times are the wall's, with the pipeline kept full.",
            ],
            [],
            [
                new Section("By nodes and placement")
                {
                    Table = table,
                    Charts = [("throughput", new Chart("Throughput", "Workers", "Frames a second", curves) { StartsAtZero = true })],
                },
            ]
        );
        StudyOutput.Publish(findings, JsonSerializer.Serialize(points, RunSummary.JsonOptions), folder, terminal, asJson);
    }
}
