using Jscd.Core;

namespace Jscd.Channels.Loss;

/// <summary>Says which packets of a frame are lost. It gives the same answer for the same seed and frame each time.</summary>
/// <remarks>A frame's packets come in groups that a code protects together. Models that count packets apply to each group.</remarks>
internal interface IPacketLoss
{
    /// <summary>Marks the lost packets of a whole number of groups.</summary>
    void Draw(ref SplitMix random, Span<bool> isLost, int groupLength);

    /// <summary>Entry i is the probability that a group loses exactly i packets.</summary>
    double[] CountDistribution(int groupLength);

    /// <summary>The share of packets lost, where that does not depend on the group.</summary>
    double? MeanLoss => null;

    /// <summary>The distribution of a count that never varies.</summary>
    static double[] Certain(int count, int groupLength) =>
        [.. Enumerable.Range(0, groupLength + 1).Select(lost => lost == count ? 1.0 : 0)];
}
