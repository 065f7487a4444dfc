using System.Diagnostics;
using Jscd.Actors;
using Jscd.Cli;

namespace Jscd.Tests.Clusters;

public sealed class LocalWorkerTests : ClusterRig
{
    [Fact]
    public async Task Workers_get_the_akka_block_of_their_run()
    {
        var scenario = Scenario.Load(Conf("akka.cluster.app-version = \"7.8.9\"", "jscd.cluster.nodes = 1"));
        await using var venue = await Venue.OpenAsync(scenario, default);
        Assert.Equal("7.8.9", Assert.Single(venue.Runner.Node!.Others).AppVersion.Version);
    }

    [Fact]
    public void A_list_of_cores_is_read_as_linux_writes_it() => Assert.Equal([2, 3, 4, 9, 70, 71], OwnProgram.ParseCores("\t2-4,9,70-71"));

    [SkippableFact]
    public async Task A_worker_is_pinned_to_a_core_that_its_run_may_use()
    {
        Skip.IfNot(OperatingSystem.IsLinux() && Environment.ProcessorCount > 1, "The test needs /proc, and a core other than the first.");
        var lastCore = CoresOf("self")[^1];
        var start = OwnProgram.With("throughput", "--input", SmallPicture(), "--nodes", "1", "--pin", "--out", NewPath());
        using var run = OwnProgram.Start(start, [CoresOf("self").Length - 1]);
        try
        {
            // Until taskset has handed over to the worker, the cores are still those of the run.
            string? Worker() => ChildrenOf(run).FirstOrDefault(child => File.ReadAllText($"/proc/{child}/comm").Trim() == "dotnet");
            await Wait.Until(() => Worker() is not null, () => "no worker started");
            Assert.Equal([lastCore], CoresOf(Worker()!));
        }
        finally
        {
            run.Kill(entireProcessTree: true);
            await run.WaitForExitAsync();
        }
    }

    private static int[] CoresOf(string process) =>
        OwnProgram.ParseCores(File.ReadLines($"/proc/{process}/status").Single(line => line.Contains("Cpus_allowed_list")).Split(':')[1]);

    private static string[] ChildrenOf(Process parent)
    {
        try
        {
            var lists = Directory.GetDirectories($"/proc/{parent.Id}/task").Select(thread => File.ReadAllText($"{thread}/children"));
            return string.Concat(lists).Split(' ', StringSplitOptions.RemoveEmptyEntries);
        }
        catch (IOException)
        {
            // A thread ended meanwhile.
            return [];
        }
    }
}
