using Jscd.Actors;
using Jscd.Clusters;
using Jscd.Clusters.Messages;
using Jscd.Tests.Support;

namespace Jscd.Tests.Clusters;

/// <summary>Starts nodes and runs as real processes, and ends them with the test.</summary>
public abstract class ClusterRig : Scratch, IDisposable
{
    /// <summary>Every frame has errors of its own, so one that is lost, repeated or misplaced changes the digest.</summary>
    protected const string Noisy =
        "channel.ebn0-db=3.6 ldpc.max-iterations=8 source.bpp=0.5 compare=off report.traced-frames=0 input.frames=48";

    /// <summary>Puts a silent node out sooner. The failure detector keeps its pause, which a loaded machine needs.</summary>
    protected const string QuickResolver = "akka.cluster.split-brain-resolver.stable-after = 3s";

    private static readonly TimeSpan HealingTime = TimeSpan.FromSeconds(60);

    private static string? s_noisyDigest;

    private readonly Stack<IDisposable> _started = [];

    void IDisposable.Dispose()
    {
        while (_started.TryPop(out var started))
        {
            started.Dispose();
        }

        Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Waits until each of these nodes lists them all, and no other.</summary>
    protected static async Task AssertOneCluster(params NodeProcess[] nodes)
    {
        var names = await Task.WhenAll(nodes.Select(node => node.Address));
        var scenario = Scenario.Default.With("node.seeds", string.Join(',', names));

        // It never joins, so it changes no majority.
        await using var observer = new ClusterNode(scenario, NodeSettings.Of(scenario, isWorker: false));
        async Task<bool> ListsAll(Akka.Actor.Address node)
        {
            var answer = observer.AskAsync<Census>(node, new CensusQuery(), TimeSpan.FromSeconds(2), default);
            await Task.WhenAny(answer);
            var census = answer.IsCompletedSuccessfully ? await answer : null;
            return census?.Workers == nodes.Length && census.Members.Length == nodes.Length;
        }

        await Wait.Until(
            async () => (await Task.WhenAll(observer.Settings.Seeds.Select(ListsAll))).All(listsAll => listsAll),
            () => string.Join("\n\n", nodes.Select(node => node.Errors)),
            HealingTime
        );
    }

    /// <summary>Through the library, which leaves the global logger to whichever command another test is running.</summary>
    protected static async Task<string> DigestInOneProcess(string input, string settings) =>
        (await Emulator.RunAsync(Defaults.With(settings).With("input.path", input))).Digest;

    protected T Own<T>(T started)
        where T : IDisposable
    {
        _started.Push(started);
        return started;
    }

    protected NodeProcess StartNode(params string[] arguments) => Own(new NodeProcess(arguments));

    /// <summary>A scenario file of these lines.</summary>
    protected string Conf(params string[] lines) => Write($"{NewPath()}.conf", string.Join('\n', lines));

    protected async Task<string> NoisyDigestInOneProcess() => s_noisyDigest ??= await DigestInOneProcess(SmallPicture(), Noisy);

    private protected RunProcess StartRun(params string[] arguments) => Own(new RunProcess(NewPath(), arguments));

    private protected RunProcess StartNoisyRun(params string[] arguments) =>
        StartRun([.. arguments, "--input", Write($"{NewPath()}.png", Pictures.Small), .. Set(Noisy)]);

    /// <summary>The first arguments of a node or a run that is reached only through a network.</summary>
    private protected string[] On(RelayNetwork network, string akka = "")
    {
        var (port, publicPort) = network.AddHost();
        return [Conf(akka, $"akka.remote.dot-netty.tcp.public-port = {publicPort}"), "--port", $"{port}"];
    }
}
