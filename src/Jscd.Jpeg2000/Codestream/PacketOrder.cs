namespace Jscd.Jpeg2000.Codestream;

/// <summary>The orders of Table A.16, by their loops from the outermost: layer, resolution, component and position.</summary>
internal enum Progression
{
    Lrcp,
    Rlcp,
    Rpcl,
    Pcrl,
    Cprl,
}

/// <summary>An entry of a POC marker segment: the packets within these bounds that are not sent yet come next, in this order.</summary>
internal readonly record struct ProgressionChange(
    int FirstResolution,
    int FirstComponent,
    int EndLayer,
    int EndResolution,
    int EndComponent,
    Progression Order
)
{
    public bool Covers(Precinct precinct) =>
        precinct.Resolution >= FirstResolution
        && precinct.Resolution < EndResolution
        && precinct.Component >= FirstComponent
        && precinct.Component < EndComponent;
}

/// <summary>The sequence of a tile's packets (B.12). Sorting the precincts does what the standard's loops over the grid do.</summary>
internal static class PacketOrder
{
    public static IEnumerable<(int Precinct, int Layer)> Of(IReadOnlyList<Precinct> precincts, TileStyle style)
    {
        int[] layersSent = new int[precincts.Count];
        ProgressionChange everything = new(0, 0, int.MaxValue, int.MaxValue, int.MaxValue, style.Coding.Progression);
        foreach (ProgressionChange change in style.Changes is [] ? [everything] : style.Changes)
        {
            int endLayer = Math.Min(change.EndLayer, style.Coding.Layers);
            IEnumerable<int> due = Enumerable
                .Range(0, precincts.Count)
                .Where(precinct => layersSent[precinct] < endLayer && change.Covers(precincts[precinct]));
            foreach (int[] group in InsideLayerLoop(due, precincts, change.Order))
            {
                for (int layer = 0; layer < endLayer; layer++)
                {
                    foreach (int precinct in group)
                    {
                        if (layersSent[precinct] == layer)
                        {
                            layersSent[precinct]++;
                            yield return (precinct, layer);
                        }
                    }
                }
            }
        }
    }

    // The precincts come by resolution, component and position. The sorts are stable, so that order settles their ties.
    private static IEnumerable<int[]> InsideLayerLoop(IEnumerable<int> due, IReadOnlyList<Precinct> all, Progression order) =>
        order switch
        {
            Progression.Lrcp =>
            [
                [.. due],
            ],
            Progression.Rlcp => due.GroupBy(each => all[each].Resolution).Select(resolution => resolution.ToArray()),
            Progression.Rpcl => due.OrderBy(each => (all[each].Resolution, all[each].Top, all[each].Left)).Chunk(1),
            Progression.Pcrl => due.OrderBy(each => (all[each].Top, all[each].Left, all[each].Component)).Chunk(1),
            _ => due.OrderBy(each => (all[each].Component, all[each].Top, all[each].Left)).Chunk(1),
        };
}
