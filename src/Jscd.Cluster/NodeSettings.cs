using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Jscd.Actors;
using Jscd.Clusters.Hosting;
using Jscd.Clusters.Messages;
using Jscd.Core;
using Jscd.Scenarios;

namespace Jscd.Clusters;

/// <summary>The <c>node</c> keys: where this process listens, whom it joins, and what it offers.</summary>
internal sealed record NodeSettings(
    string Host,
    string BindHost,
    int Port,
    Address[] Seeds,
    string[] Roles,
    NodeIdentity? Identity,
    TimeSpan Patience
)
{
    public const int UsualPort = 2552;

    /// <summary>What this node says that it is.</summary>
    public string Version { get; init; } = Protocol.Version;

    /// <summary>False for the process of a run.</summary>
    public bool IsWorker => Roles.Length > 0;

    /// <param name="scenario">The keys.</param>
    /// <param name="isWorker">False for the process of a run, which takes no work from others, and needs no port that is known.</param>
    public static NodeSettings Of(Scenario scenario, bool isWorker)
    {
        string host = scenario.Get(ClusterKeys.Host);
        Address[] seeds =
        [
            .. scenario.Get(ClusterKeys.Seeds).Select(seed => new Address("akka.tcp", ActorSystems.Name, seed.Host, seed.Port)),
        ];
        string bind = scenario.Get(ClusterKeys.Bind) is not "host" and var other ? other : host;
        NodeIdentity? identity = NodeIdentity.Of(scenario);
        if (IPAddress.TryParse(host, out IPAddress? address) && (address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any)))
        {
            throw new InvalidInputException(
                $"--host is the address that other nodes reach this one at, so it cannot be {host}; give that as --bind"
            );
        }

        if (
            identity is null
            && !scenario.Get(ClusterKeys.Insecure)
            && seeds.Select(seed => seed.Host!).Prepend(bind).FirstOrDefault(name => !IsLoopback(name)) is { } exposed
        )
        {
            throw new InvalidInputException(
                $"{exposed} is not a loopback address, so it needs mutual TLS (--cert, --key and --ca), or else --insecure"
            );
        }

        if (IsLoopback(bind) && seeds.FirstOrDefault(seed => !IsLoopback(seed.Host!)) is { } far)
        {
            throw new InvalidInputException($"{NameOf(far)} could not answer a node on {bind}; give this machine's own address as --host");
        }

        seeds = identity is null ? seeds : Array.ConvertAll(seeds, seed => seed.WithProtocol("akka.ssl.tcp"));
        int port = scenario.Get(ClusterKeys.Port) ?? (isWorker && seeds.Length == 0 ? UsualPort : 0);
        return new NodeSettings(
            host,
            bind,
            port,
            seeds,
            isWorker ? scenario.Get(ClusterKeys.Roles) : [],
            identity,
            TimeSpan.FromMilliseconds(scenario.Get(ClusterKeys.Patience))
        );
    }

    public static string NameOf(Address address) => $"{address.Host}:{address.Port}";

    /// <summary>Akka would report a port that is taken only by a timeout.</summary>
    public void RequireFreePort()
    {
        try
        {
            IPAddress address = IPAddress.TryParse(BindHost, out IPAddress? given)
                ? given
                : Dns.GetHostAddresses(BindHost, AddressFamily.InterNetwork)[0];
            using var listener = new TcpListener(address, Port);
            listener.Start();
        }
        catch (Exception error) when (error is SocketException or IndexOutOfRangeException)
        {
            throw new InvalidInputException(
                $"cannot listen on {BindHost}:{Port}: {(error is SocketException ? error.Message : "it has no IPv4 address")}",
                error
            );
        }
    }

    private static bool IsLoopback(string host) => IPAddress.TryParse(host, out IPAddress? address) && IPAddress.IsLoopback(address);
}
