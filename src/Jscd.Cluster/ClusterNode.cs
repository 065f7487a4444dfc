using Akka.Actor;
using Akka.Cluster;
using Jscd.Actors;
using Jscd.Clusters.Hosting;
using Jscd.Clusters.Membership;
using Jscd.Core;

namespace Jscd.Clusters;

/// <summary>This process as a member of an Akka cluster, for as long as it runs.</summary>
/// <remarks>
/// Akka never lets an actor system back in once it is put out. So a node is a succession of <see cref="Incarnation"/>s on one address,
/// and whatever must outlast them runs in <see cref="System"/>.
/// </remarks>
internal sealed class ClusterNode : IAsyncDisposable
{
    private const int MostBindAttempts = 30;

    private static readonly TimeSpan BindPause = TimeSpan.FromSeconds(1);

    private readonly Scenario _scenario;
    private readonly IServices? _services;
    private readonly CancellationTokenSource _disposed = new();
    private volatile Incarnation _current;
    private volatile Roster? _roster;

    public ClusterNode(Scenario scenario, NodeSettings settings, IServices? services = null)
    {
        _scenario = scenario;
        _services = services;
        Settings = settings;
        settings.RequireFreePort();
        System = ActorSystems.CreateLocal(scenario, rules: "akka.actor.provider = local");
        try
        {
            _current = new Incarnation(scenario, settings, _services, Publish);
        }
        catch
        {
            System.Dispose();
            throw;
        }
    }

    /// <summary>Raised each time that this node has joined a cluster.</summary>
    public event Action? Joined;

    /// <summary>It has no socket. Its event stream carries each new <see cref="Roster"/>.</summary>
    public ActorSystem System { get; }

    public NodeSettings Settings { get; }

    /// <summary>Shared by all that this node's runs place on others.</summary>
    public NodeChoice Choice { get; } = new();

    public Incarnation Current => _current;

    public Address Address => _current.Address;

    /// <summary>Keeps the node in a cluster once it has joined one. It fails if the node cannot listen on its port again.</summary>
    public Task Staying { get; private set; } = Task.CompletedTask;

    /// <summary>Whether to tell the others when this node ends, so that they need not wait to find it gone.</summary>
    public bool TakesLeave { get; set; } = true;

    public Roster Roster => _roster ?? new Roster(_current, []);

    /// <inheritdoc cref="Roster.Others"/>
    public Member[] Others => Roster.Others;

    public Member[] WithRole(string role) => Roster.WithRole(role);

    /// <summary>
    /// Joins through the first seed that answers. With no seeds, or as the first of them when no other answers, it starts a cluster.
    /// </summary>
    public async Task JoinAsync(Address[] seeds, CancellationToken stop)
    {
        _current.Seek(JoinPlan.First(seeds, Address, Settings.Patience));
        await _current.Joined.WaitAsync(stop).ConfigureAwait(false);
        Joined?.Invoke();
        Staying = StayAsync(_disposed.Token);
    }

    public Task<TReply> AskAsync<TReply>(Address node, object message, TimeSpan patience, CancellationToken stop) =>
        _current.System.ActorSelection(HostActor.PathOn(node)).Ask<TReply>(message, patience, stop);

    public async ValueTask DisposeAsync()
    {
        await _disposed.CancelAsync().ConfigureAwait(false);
        await Staying.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await Task.WhenAll(System.Terminate(), _current.EndAsync(TakesLeave)).ConfigureAwait(false);
        _disposed.Dispose();
    }

    private void Publish(Roster roster)
    {
        _roster = roster;
        System.EventStream.Publish(roster);
    }

    private async Task StayAsync(CancellationToken disposed)
    {
        while (true)
        {
            Contacts contacts = await _current.Over.WaitAsync(disposed).ConfigureAwait(false);
            await _current.EndAsync(takesLeave: true).ConfigureAwait(false);
            _current = await ReincarnateAsync(disposed).ConfigureAwait(false);
            _current.Seek(JoinPlan.Again(contacts, Address, Settings.IsWorker));
            await Task.WhenAny(_current.Joined, _current.Over).WaitAsync(disposed).ConfigureAwait(false);
            if (_current.Joined.IsCompletedSuccessfully)
            {
                Joined?.Invoke();
            }
        }
    }

    // The others look for this node at its old address, and the old system may take a while to let go of that.
    private async Task<Incarnation> ReincarnateAsync(CancellationToken disposed)
    {
        NodeSettings settings = Settings.Port == 0 ? Settings with { Port = Address.Port!.Value } : Settings;
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                settings.RequireFreePort();
                return new Incarnation(_scenario, settings, _services, Publish);
            }
            catch (InvalidInputException) when (attempt < MostBindAttempts)
            {
                await Task.Delay(BindPause, disposed).ConfigureAwait(false);
            }
            catch (InvalidInputException error)
            {
                throw new ClusterException($"this node cannot join again: {error.Message}");
            }
        }
    }
}
