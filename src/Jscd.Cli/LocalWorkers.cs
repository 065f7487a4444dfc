using System.Diagnostics;
using Jscd.Actors;
using Jscd.Cli.Commands;
using Jscd.Clusters;
using Jscd.Clusters.Hosting;
using Jscd.Scenarios;

namespace Jscd.Cli;

/// <summary>Worker processes on this machine. Each ends when its standard input does, so none outlives this process.</summary>
internal sealed class LocalWorkers : IDisposable
{
    // The block may hold secrets, which a command line would show to every user.
    private const string AkkaBlockVariable = "JSCD_RUNS_AKKA_BLOCK";

    private static readonly TimeSpan StartTime = TimeSpan.FromMinutes(2);

    private readonly List<Process> _processes = [];

    /// <summary>In a worker, adds the <c>akka</c> block of the run that started it.</summary>
    public static Scenario WithRunsAkkaBlock(Scenario scenario) =>
        Environment.GetEnvironmentVariable(AkkaBlockVariable) is { } block ? scenario.Overlay(block, "the run's akka block") : scenario;

    /// <summary>Starts workers that join a node, and waits until they have.</summary>
    public async Task StartAsync(ClusterNode node, Scenario scenario, int count, bool pins, CancellationToken stop)
    {
        int expected = node.WithRole(NodeValues.AllRoles).Length + count;
        ScenarioKey[] shared =
        [
            ClusterKeys.Host,
            ClusterKeys.Bind,
            ClusterKeys.Insecure,
            ClusterKeys.Certificate,
            ClusterKeys.PrivateKey,
            ClusterKeys.Authority,
        ];
        string[] arguments =
        [
            "node",
            NodeCommand.SupervisedFlag,
            "--seeds",
            NodeSettings.NameOf(node.Address),
            "--set",
            $"{ClusterKeys.Patience.Name}={StartTime.TotalSeconds}s",
            .. shared.SelectMany(key => (string[])["--set", $"{key.Name}={scenario[key.Name]}"]),
        ];
        List<Task<string>> complaints = [];
        for (int worker = 0; worker < count; worker++)
        {
            ProcessStartInfo program = OwnProgram.With(arguments);
            program.Environment[AkkaBlockVariable] = AkkaBlockOf(scenario);
            _processes.Add(OwnProgram.Start(program, pins ? [worker] : null));
            complaints.Add(_processes[^1].StandardError.ReadToEndAsync(CancellationToken.None));
        }

        for (long start = Stopwatch.GetTimestamp(); node.WithRole(NodeValues.AllRoles).Length < expected; await Task.Delay(20, stop))
        {
            if (_processes.FindIndex(process => process.HasExited) is >= 0 and var failed)
            {
                throw new ClusterException($"a worker could not start: {(await complaints[failed]).Trim()}");
            }

            if (Stopwatch.GetElapsedTime(start) > StartTime)
            {
                throw new ClusterException($"the workers did not all join within {StartTime.TotalSeconds} s");
            }
        }
    }

    public void Dispose()
    {
        _processes.ForEach(process => process.Kill());
        foreach (Process process in _processes)
        {
            process.WaitForExit();
            process.Dispose();
        }
    }

    // The block has a key on each line. A public port is the run's own, and a worker that gave it out could not be reached.
    private static string AkkaBlockOf(Scenario scenario) =>
        string.Join('\n', AkkaBlock.Of(scenario).Split('\n').Where(line => !line.Contains("public-port", StringComparison.Ordinal)));
}
