using Akka.Actor;

namespace Jscd.Clusters.Membership;

/// <summary>What a node remembers from one incarnation to the next, so as to find the others again.</summary>
/// <param name="Seeds">Whatever cluster answers at one of these is ours.</param>
/// <param name="Met">Workers that have been members, the latest first. Their ports may since have gone to another cluster.</param>
/// <param name="Lineage">Tells ours from such another. It is drawn by a cluster's first node, and taken by all that join.</param>
internal sealed record Contacts(Address[] Seeds, Address[] Met, string Lineage)
{
    private const int MostMet = 64;

    /// <summary>Whether the node has left its cluster for a greater one, which is therefore worth waiting for.</summary>
    public bool IsMoving { get; init; }

    public IEnumerable<Address> All => Seeds.Union(Met);

    public Contacts Meeting(IEnumerable<Address> workers) => this with { Met = [.. workers.Union(Met).Take(MostMet)] };

    public Contacts Without(Address node) => this with { Seeds = [.. Seeds.Except([node])], Met = [.. Met.Except([node])] };

    public bool IsOurs(Address node, string lineage) => lineage == Lineage || Seeds.Contains(node);
}
