using System.CommandLine;
using Jscd.Actors;
using Jscd.Actors.Placing;
using Jscd.Clusters;
using Jscd.Scenarios;

namespace Jscd.Cli.Commands;

internal sealed class NodeCommand : JscdCommand
{
    public const string SupervisedFlag = "--supervised";

    private readonly Argument<string> _file;
    private readonly Option<string[]> _set;
    private readonly Option<bool> _supervised;
    private readonly ClusterOptions _cluster;

    public NodeCommand()
        : base(
            "node",
            "Work for the runs of a cluster, until Ctrl-C. With no seeds it starts a cluster.",
            "--seeds 127.0.0.1:2552 --roles source-decoder"
        )
    {
        _file = AddArgument("file", "A HOCON file with the node keys, and any akka block", isOptional: true);
        _set = AddOption<string[]>("--set", "Change one key; may be repeated", "KEY=VALUE");
        _supervised = AddOption<bool>(SupervisedFlag, "End when standard input does, and not on Ctrl-C");
        _cluster = new ClusterOptions(
            this,
            ("--seeds", ClusterKeys.Seeds, "HOST:PORT,...", "The nodes to join through"),
            ("--roles", ClusterKeys.Roles, "LIST", "worker for whole frames, a stage's name, or a word of your own [default: all]")
        );
    }

    public override async Task ExecuteAsync(ParseResult parsed, Terminal terminal, CancellationToken stop)
    {
        Scenario scenario = _cluster.Apply(
            WithSettings(parsed.GetValue(_file) is { } file ? Scenario.Load(file) : Scenario.Default, parsed, _set),
            parsed
        );
        var settings = NodeSettings.Of(scenario, isWorker: true);
        if (parsed.GetValue(_supervised))
        {
            scenario = LocalWorkers.WithRunsAkkaBlock(scenario);

            // The pipe closes however its parent ends, even by a kill.
            _ = Task.Run(
                () =>
                {
                    Console.OpenStandardInput().CopyTo(Stream.Null);
                    Environment.Exit(App.Done);
                },
                CancellationToken.None
            );
            stop = CancellationToken.None;
        }

        await using var node = new ClusterNode(scenario, settings, new WorkerServices());
        node.Joined += () => terminal.Out.WriteLine($"Node: {NodeSettings.NameOf(node.Address)}");
        await node.JoinAsync(settings.Seeds, stop);
        await node.Staying.WaitAsync(stop);
    }
}
