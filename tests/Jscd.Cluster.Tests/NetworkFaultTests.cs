using Jscd.Tests.Support;

namespace Jscd.Tests.Clusters;

/// <summary>These mostly wait for timers, and start no command in this process, so they run beside the other tests.</summary>
[Collection(nameof(NetworkFaultTests))]
public sealed class NetworkFaultTests : ClusterRig
{
    private const string PutOut = "put out of the cluster";

    [Fact]
    public async Task A_node_that_comes_back_with_a_foreign_certificate_or_none_harms_no_other()
    {
        var ours = Credential.Root("ours");
        var theirs = Credential.Root("theirs");
        string[] Ours(string name) => ours.Issue(name).Flags(NewPath(), ours);

        // Two of four would be no majority, and the resolver is not what is tested.
        var patient = Conf("akka.cluster.split-brain-resolver.stable-after = 10m");
        var healthy = StartNode([patient, .. Ours("healthy")]);
        string[] seed = ["--seeds", await healthy.Address];
        string[][] ports =
        [
            ["--port", $"{UnusedPort.Take()}"],
            ["--port", $"{UnusedPort.Take()}"],
        ];
        var doomed = Array.ConvertAll(ports, port => StartNode([.. seed, .. port, .. Ours("doomed")]));
        var names = await Task.WhenAll(doomed.Select(node => node.Address));
        var run = StartNoisyRun([patient, "--cluster", await healthy.Address, .. Ours("run")]);
        await run.AdvanceAsync(frames: 5);

        Array.ForEach(doomed, node => node.Kill());
        StartNode([.. ports[0], .. theirs.Issue("stranger").Flags(NewPath(), ours, theirs)]);
        StartNode([Conf("akka.remote.dot-netty.tcp.connection-timeout = 1s"), .. ports[1]]);
        bool NamesBoth(string errors) => names.All(name => errors.Contains($"TLS with {name} fails"));
        await Wait.Until(() => NamesBoth(healthy.Errors) && NamesBoth(run.Errors), () => $"{healthy.Errors}\n\n{run.Errors}");

        Assert.Equal(await NoisyDigestInOneProcess(), (await run.FinishAsync()).Digest());
        Assert.Equal((true, 1), (healthy.IsRunning, healthy.Joins));
        Assert.DoesNotContain($"{await healthy.Address} is lost", run.Errors);
    }

    [Fact]
    public async Task Nodes_that_are_cut_apart_become_one_cluster_again_and_finish_the_run()
    {
        var network = Own(new RelayNetwork());
        var first = StartNode(On(network, QuickResolver));
        var second = StartNode([.. On(network, QuickResolver), "--seeds", await first.Address]);
        await second.Address;
        var run = StartNoisyRun([.. On(network, QuickResolver), "--cluster", await first.Address, .. Set("cluster.patience=2m")]);
        await run.AdvanceAsync(frames: 5);

        // No part has a majority, so each node is put out and starts a cluster of its own.
        network.Cut();
        await Wait.Until(() => first.Joins > 1 && second.Joins > 1 && run.Errors.Contains(PutOut), () => first.Errors + second.Errors);
        network.Heal();

        var healed = AssertOneCluster(first, second);
        Assert.Equal(await NoisyDigestInOneProcess(), (await run.FinishAsync()).Digest());
        await healed;
    }

    [Fact]
    public async Task A_first_node_that_is_started_again_with_no_seeds_is_found_by_the_rest()
    {
        string[] firstArguments = [Conf(QuickResolver), "--port", $"{UnusedPort.Take()}"];
        var first = StartNode(firstArguments);
        var second = StartNode(Conf(QuickResolver), "--seeds", await first.Address);
        await second.Address;
        first.Kill();
        await AssertOneCluster(StartNode(firstArguments), second);
    }

    [SkippableFact]
    public async Task A_run_that_is_paused_until_it_is_put_out_goes_on_when_it_wakes()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no SIGSTOP.");

        // Of two members, the resolver keeps the one with the lower address. Either way round must work.
        int[] ports = [UnusedPort.Take(), UnusedPort.Take(), UnusedPort.Take(), UnusedPort.Take()];
        var digests = await Task.WhenAll(Pause(ports[0], ports[1], "frame"), Pause(ports[3], ports[2], "stage"));
        Assert.Equal(await NoisyDigestInOneProcess(), Assert.Single(digests.Distinct()));
    }

    [Fact]
    public async Task A_clip_that_fills_a_slow_link_puts_no_node_out()
    {
        var network = Own(new RelayNetwork(mbitPerSecond: 5, delay: TimeSpan.FromMilliseconds(20)));
        var first = StartNode(On(network));
        var second = StartNode([.. On(network), "--seeds", await first.Address]);

        // Each frame holds the link for over 2 s, so four together outlast the failure detector's pause.
        var clip = Directory.CreateDirectory(NewPath()).FullName;
        for (var frame = 0; frame < 4; frame++)
        {
            Write(Path.Combine(clip, $"{frame}.ppm"), Pictures.Make(800, 600, 3, 8, (x, y, channel) => (x + (y * channel) + frame) % 256));
        }

        const string Light = "source.bpp=0.1 channel.ebn0-db=5 compare=off report.traced-frames=0";
        await second.Address;
        var run = StartRun([.. On(network), "--cluster", await first.Address, "--input", clip, .. Set(Light)]);
        var summary = await run.FinishAsync();

        Assert.Equal(await DigestInOneProcess(clip, Light), summary.Digest());
        Assert.DoesNotContain("is lost", run.Errors);
        Assert.Equal((0, 1, 1), (summary.Number("cluster.jobs_redone"), first.Joins, second.Joins));
        Assert.InRange(network.Bytes, 11e6, 30e6);
    }

    private async Task<string> Pause(int workerPort, int runPort, string placement)
    {
        var worker = StartNode(Conf(QuickResolver), "--port", $"{workerPort}");
        string[] settings = Set($"cluster.placement={placement} node.port={runPort} cluster.patience=25s");
        var run = StartNoisyRun([Conf(QuickResolver), "--cluster", await worker.Address, .. settings]);
        await run.AdvanceAsync(frames: 5);

        // The pause outlasts the run's patience, and the worker has given the run up by the end of it.
        run.Signal("STOP");
        await Task.WhenAll(Task.Delay(TimeSpan.FromSeconds(26)), AssertOneCluster(worker));
        run.Signal("CONT");

        var summary = await run.FinishAsync();
        Assert.Contains("is lost", run.Errors);
        Assert.True(worker.IsRunning);
        return summary.Digest();
    }
}
