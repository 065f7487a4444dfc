using Akka.Actor;
using Jscd.Clusters.Jobs;
using Jscd.Clusters.Membership;

namespace Jscd.Clusters.Chains;

internal enum AttemptState
{
    /// <summary>Its nodes are setting their stages up.</summary>
    Opening,
    Running,

    /// <summary>It gets no more frames, but what ended it may yet come to light.</summary>
    Broken,
}

/// <summary>One choice of nodes for a run's stages, for as long as it lasts.</summary>
internal sealed class Attempt(Incarnation via, ChainLayout layout)
{
    public Incarnation Via => via;

    public ChainLayout Layout => layout;

    public AttemptState State { get; set; }

    /// <summary>One for each node, with a role that it was chosen for.</summary>
    public Dictionary<IActorRef, (Session Session, string Role)> Sessions { get; } = [];

    /// <summary>The way in to the run's own part. Null until it is running.</summary>
    public IActorRef? Inlet { get; set; }

    public List<IDisposable> Parts { get; } = [];

    public string? UnansweredRole => Sessions.Values.FirstOrDefault(node => node.Session.State == SessionState.Calling).Role;

    public bool AreAllReady => Sessions.Values.All(node => node.Session.State == SessionState.Ready);
}
