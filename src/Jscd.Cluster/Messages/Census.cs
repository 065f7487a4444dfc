using MessagePack;

namespace Jscd.Clusters.Messages;

[MessagePackObject(AllowPrivate = true)]
internal sealed record CensusQuery;

/// <summary>A cluster as one member sees it.</summary>
/// <param name="Lineage">The same in all parts of what was once one cluster.</param>
/// <param name="Members">Each one's address and incarnation, in order, whether it answers or not.</param>
/// <param name="Workers">How many of them answer and take work.</param>
[MessagePackObject(AllowPrivate = true)]
internal sealed record Census([property: Key(0)] string Lineage, [property: Key(1)] string[] Members, [property: Key(2)] int Workers)
{
    /// <summary>Two views with a member in common are of one cluster, and its gossip or its resolver will settle the rest.</summary>
    public bool Overlaps(Census other) => Members.Intersect(other.Members).Any();

    /// <summary>Both sides work this out alike. A node that moves makes the greater cluster greater still, so the moving ends.</summary>
    public bool Outranks(Census other)
    {
        int bySize = (Workers, Members.Length).CompareTo((other.Workers, other.Members.Length));
        return bySize == 0 ? string.CompareOrdinal(Members.FirstOrDefault(), other.Members.FirstOrDefault()) < 0 : bySize > 0;
    }
}

/// <summary>Tells a node of a greater cluster, whose address it may not know.</summary>
[MessagePackObject(AllowPrivate = true)]
internal sealed record Invitation([property: Key(0)] Census From);
