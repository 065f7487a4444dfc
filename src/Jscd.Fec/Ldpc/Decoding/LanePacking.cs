namespace Jscd.Fec.Ldpc.Decoding;

/// <summary>Packs the words into fewer groups as others converge.</summary>
internal static class LanePacking
{
    private static readonly Comparison<LaneGroup> FullestFirst = (left, right) => left.FreeLanes - right.FreeLanes;

    /// <summary>Empties the least used groups, for as long as those that have yet to adopt any words have room for theirs.</summary>
    /// <param name="groups">Keeps those that have words.</param>
    /// <param name="emptied">Gets the rest. They must stay as they are until the others' next iteration is over.</param>
    public static void Repack(List<LaneGroup> groups, List<LaneGroup> emptied)
    {
        groups.Sort(FullestFirst);
        int room = 0;
        foreach (LaneGroup group in groups)
        {
            room += group.FreeLanes;
        }

        while (groups is [.., { Donor: null } donor] && room >= donor.WordInLane.Length && (donor.FreshLanes & donor.ActiveLanes) == 0)
        {
            groups.RemoveAt(groups.Count - 1);
            emptied.Add(donor);
            room -= donor.FreeLanes;
            while (donor.ActiveLanes != 0)
            {
                LaneGroup adopter = AdopterFor(donor.WordInLane.Length - donor.FreeLanes, groups);
                room -= adopter.FreeLanes;
                adopter.Adopt(donor);
            }
        }
    }

    // Each adopter reads all of the donor's state. So the best is the fullest that can take every word, or else the emptiest.
    private static LaneGroup AdopterFor(int words, List<LaneGroup> groups)
    {
        LaneGroup? best = null;
        for (int next = 0; next < groups.Count && !(best?.FreeLanes >= words); next++)
        {
            best = groups[next].Donor is null ? groups[next] : best;
        }

        return best!;
    }
}
