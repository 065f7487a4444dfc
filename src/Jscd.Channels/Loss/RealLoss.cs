using Jscd.Core;

namespace Jscd.Channels.Loss;

/// <summary>Stands for the losses of a link outside this process, of which a receiver knows only what it counts.</summary>
internal sealed class RealLoss : IPacketLoss
{
    public void Draw(ref SplitMix random, Span<bool> isLost, int groupLength) => isLost.Clear();

    public double[] CountDistribution(int groupLength) => IPacketLoss.Certain(0, groupLength);
}
