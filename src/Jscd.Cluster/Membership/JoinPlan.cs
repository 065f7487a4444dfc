using Akka.Actor;

namespace Jscd.Clusters.Membership;

/// <summary>How an incarnation gets into a cluster.</summary>
/// <param name="Contacts">Whom it asks.</param>
/// <param name="FoundsAfter">How long it waits for an answer before it starts a cluster of its own, if it may.</param>
/// <param name="Patience">How long it tries. A node that has once been a member never gives up.</param>
internal sealed record JoinPlan(Contacts Contacts, TimeSpan? FoundsAfter, TimeSpan? Patience)
{
    private const int MostTurns = 4;

    private static readonly TimeSpan AnswerTime = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan MovingTime = TimeSpan.FromSeconds(15);

    public static JoinPlan First(Address[] seeds, Address self, TimeSpan patience)
    {
        Contacts contacts = new Contacts(seeds, Met: [], Lineage: $"{Guid.NewGuid():N}").Without(self);
        if (contacts.Seeds.Length == 0)
        {
            return new JoinPlan(contacts, TimeSpan.Zero, patience);
        }

        return new JoinPlan(contacts, seeds[0] == self ? AnswerTime : null, patience);
    }

    /// <summary>
    /// Workers that were put out together take turns to start a cluster, so that most find one to join. A run alone is of no use.
    /// </summary>
    public static JoinPlan Again(Contacts contacts, Address self, bool isWorker)
    {
        int turn = Math.Min(MostTurns, 1 + contacts.Met.Count(worker => worker.CompareTo(self) < 0));
        TimeSpan foundsAfter = contacts.IsMoving ? MovingTime : turn * AnswerTime;
        return new JoinPlan(contacts, isWorker ? foundsAfter : null, Patience: null);
    }
}
