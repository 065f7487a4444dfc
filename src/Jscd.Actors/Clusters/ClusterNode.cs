using System.Diagnostics;
using Akka.Actor;
using Akka.Cluster;
using Jscd.Actors.Clusters.Messages;
using Jscd.Actors.Graph;
using Jscd.Actors.Live;
using Serilog;

namespace Jscd.Actors.Clusters;

/// <summary>This process as a member of an Akka cluster.</summary>
internal sealed class ClusterNode : IAsyncDisposable
{
    public const string HostPath = "/user/host";

    // A node holds no state that two halves of a cluster could disagree on, so one that stays silent is simply put out.
    // Akka's own warnings are left to --log-level, since every fault that matters gets a line of ours.
    private const string Defaults = """
        akka.actor.provider = cluster
        akka.remote.retry-gate-closed-for = 1s
        akka.coordinated-shutdown.run-by-actor-system-terminate = off
        akka.cluster {
          downing-provider-class = "Akka.Cluster.AutoDowning, Akka.Cluster"
          auto-down-unreachable-after = 20s
          failure-detector.acceptable-heartbeat-pause = 4s
          gossip-interval = 250ms
          leader-actions-interval = 250ms
          periodic-tasks-initial-delay = 100ms
          run-coordinated-shutdown-when-down = off
        }

        """;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan AnswerTime = TimeSpan.FromSeconds(2);

    private readonly Cluster _cluster;
    private readonly TaskCompletionSource _expelled = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public ClusterNode(Scenario scenario, NodeSettings settings)
    {
        settings.RequireFreePort();
        string rules = $$"""
            {{ProtocolSerializer.Settings}}
            akka.cluster.roles = [{{string.Join(", ", settings.Roles)}}]
            akka.cluster.seed-nodes = []
            akka.remote.enabled-transports = ["akka.remote.dot-netty.tcp"]
            akka.remote.dot-netty.tcp { hostname = "{{settings.BindHost}}", public-hostname = "{{settings.Host}}", port = {{settings.Port}} }
            akka.remote.dot-netty.tcp.enable-ssl = {{(settings.Identity is null ? "off" : "on")}}
            akka.remote.dot-netty.tcp.transport-protocol = tcp
            """;
        string quiet = Log.IsEnabled(Serilog.Events.LogEventLevel.Information) ? "" : "akka.loglevel = OFF";
        Settings = settings;
        System = ActorSystems.Create(scenario, Defaults + quiet, rules, settings.Identity is { } identity ? [identity.ToSetup()] : []);
        _cluster = Cluster.Get(System);
        System.ActorOf(Props.CreateBy(new Producer<HostActor>(() => new HostActor(this))), "host");
        _cluster.RegisterOnMemberRemoved(Expel);
    }

    /// <summary>A connection has broken. That shows within milliseconds, where the failure detector takes seconds.</summary>
    public event Action<Address>? Disconnected;

    public ActorSystem System { get; }

    public NodeSettings Settings { get; }

    /// <summary>Counts the work that this node does for others.</summary>
    public Traffic Traffic { get; } = new();

    public Address Address => _cluster.SelfAddress;

    public bool IsMember => _cluster.State.Members.Any(member => member.UniqueAddress == _cluster.SelfUniqueAddress);

    /// <summary>Completes when the others have given this node up. Only a new actor system can join again.</summary>
    public Task Expelled => _expelled.Task;

    /// <summary>The other members that answer, in the order of their addresses.</summary>
    public Member[] Others =>
        [
            .. from member in _cluster.State.Members.Except(_cluster.State.Unreachable)
            where member.Address != Address && member.Status is MemberStatus.Joining or MemberStatus.WeaklyUp or MemberStatus.Up
            select member,
        ];

    public Member[] WithRole(string role) => Array.FindAll(Others, member => member.HasRole(role) || member.HasRole(NodeSettings.AllRoles));

    /// <summary>
    /// Joins through the first seed that answers. With no seeds, or as the first of them when no other answers, it starts a cluster.
    /// </summary>
    public async Task JoinAsync(Address[] seeds, CancellationToken stop)
    {
        long start = Stopwatch.GetTimestamp();
        Address[] others = Array.FindAll(seeds, seed => seed != Address);
        for (bool isAsked = false; !IsMember; await Task.Delay(Pause, stop).ConfigureAwait(false))
        {
            Address?[] ready = isAsked ? [] : await Task.WhenAll(others.Select(seed => GreetAsync(seed, stop))).ConfigureAwait(false);
            if (
                !isAsked
                && (ready.OfType<Address>().FirstOrDefault() ?? (seeds.Length == 0 || seeds[0] == Address ? Address : null)) is { } seed
            )
            {
                _cluster.Join(seed);
                isAsked = true;
            }
            else if (Stopwatch.GetElapsedTime(start) > Settings.Patience + (isAsked ? Settings.Patience : TimeSpan.Zero))
            {
                throw new ClusterException(
                    $"cannot join {string.Join(" or ", others.Select(NodeSettings.NameOf))}: no node answers by that name there, or it refused this one's TLS certificate or lack of one"
                );
            }
        }
    }

    public Task<TReply> AskAsync<TReply>(Address node, object message, TimeSpan patience, CancellationToken stop) =>
        System.ActorSelection($"{node}{HostPath}").Ask<TReply>(message, patience, stop);

    public void NoteDisconnection(Address node) => Disconnected?.Invoke(node);

    public void Expel() => _expelled.TrySetResult();

    /// <summary>Says goodbye first, so that the others need not wait to find it gone.</summary>
    public async ValueTask DisposeAsync()
    {
        if (!Expelled.IsCompleted && Others.Length > 0)
        {
            _cluster.Leave(Address);
            await Task.WhenAny(Expelled, Task.Delay(AnswerTime)).ConfigureAwait(false);
        }

        await Task.WhenAny(System.Terminate(), Task.Delay(AnswerTime)).ConfigureAwait(false);
    }

    private async Task<Address?> GreetAsync(Address seed, CancellationToken stop)
    {
        try
        {
            Hello answer = await AskAsync<Hello>(seed, new Hello(Settings.Version, IsMember: false), AnswerTime, stop)
                .ConfigureAwait(false);
            return answer.Version != Settings.Version
                    ? throw new ClusterException(Protocol.Mismatch(NodeSettings.NameOf(seed), answer.Version, Settings.Version))
                : answer.IsMember ? seed
                : null;
        }
        catch (AskTimeoutException)
        {
            return null;
        }
    }
}
