using Jscd.Core;

namespace Jscd.Channels.Loss;

/// <summary>Loses an exact number of each group's packets, at random places.</summary>
internal sealed record FixedLoss(int Count) : IPacketLoss
{
    public void Draw(ref SplitMix random, Span<bool> isLost, int groupLength)
    {
        RequireRoom(groupLength);
        for (; !isLost.IsEmpty; isLost = isLost[groupLength..])
        {
            isLost[..Count].Fill(true);
            isLost[Count..groupLength].Clear();
            random.Shuffle(isLost[..groupLength]);
        }
    }

    public double[] CountDistribution(int groupLength)
    {
        RequireRoom(groupLength);
        return IPacketLoss.Certain(Count, groupLength);
    }

    private void RequireRoom(int groupLength)
    {
        if (Count > groupLength)
        {
            throw new InvalidInputException($"channel.lost-packets is {Count}, but there are only {groupLength} packets");
        }
    }
}
