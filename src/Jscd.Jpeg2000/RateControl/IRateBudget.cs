using Jscd.Jpeg2000.Codestream;

namespace Jscd.Jpeg2000.RateControl;

/// <summary>What a codestream may cost. A link can charge more for a header byte than for a byte of pass data.</summary>
internal interface IRateBudget
{
    long Limit { get; }

    /// <summary>In the unit of <see cref="Limit"/>. It never falls as either size grows.</summary>
    long Cost(CodestreamSize size);

    /// <summary>Tells the user that the limit is under the cost of the headers alone, and what would be enough.</summary>
    string DescribeShortfall(long leastCost);
}
