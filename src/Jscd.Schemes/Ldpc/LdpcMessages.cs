using Jscd.Core;
using Jscd.Schemes.Messages;
using MessagePack;

namespace Jscd.Schemes.Ldpc;

/// <summary>Hard decisions on a frame's pass data. A first estimate with no opening says that the headers were lost.</summary>
/// <param name="Opening">The whole frame, in the first estimate only.</param>
/// <param name="FlipGaps">The bits that changed since the last estimate, each as its distance from the one before.</param>
[MessagePackObject(AllowPrivate = true)]
internal sealed record LdpcEstimate([property: Key(0)] LdpcOpening? Opening, [property: Key(1)] int[] FlipGaps) : EstimateBody
{
    public static LdpcEstimate Lost { get; } = new(null, []);

    public static LdpcEstimate Between(ReadOnlySpan<byte> before, ReadOnlySpan<byte> after)
    {
        int[] gaps = Bits.Differences(before, after);
        for (int i = gaps.Length - 1; i > 0; i--)
        {
            gaps[i] -= gaps[i - 1];
        }

        return new LdpcEstimate(null, gaps);
    }

    public IEnumerable<int> FlippedBits()
    {
        int position = 0;
        foreach (int gap in FlipGaps)
        {
            yield return position += gap;
        }
    }
}

[MessagePackObject(AllowPrivate = true)]
internal sealed record LdpcOpening([property: Key(0)] byte[] Headers, [property: Key(1)] byte[] Data, [property: Key(2)] byte[]? Oracle);

/// <summary>Changes to the set of bytes that the source decoder vouches for. Each list is in rising order.</summary>
/// <param name="Vouched">Bytes that it now vouches for, with the values that they have in the estimate being answered.</param>
/// <param name="Revoked">Bytes that it vouched for, and no longer does.</param>
[MessagePackObject(AllowPrivate = true)]
internal sealed record LdpcVerdict([property: Key(0)] ByteRun[] Vouched, [property: Key(1)] ByteRun[] Revoked) : VerdictBody;

[MessagePackObject(AllowPrivate = true)]
internal readonly record struct ByteRun([property: Key(0)] int Start, [property: Key(1)] int Length)
{
    [IgnoreMember]
    public int End => Start + Length;

    /// <summary>Sorts runs, joins those that touch, and drops the empty ones.</summary>
    public static ByteRun[] Coalesce(List<ByteRun> runs)
    {
        runs.Sort((left, right) => left.Start.CompareTo(right.Start));
        List<ByteRun> joined = [];
        foreach (ByteRun run in runs.Where(run => run.Length > 0))
        {
            if (joined is [.., var last] && last.End == run.Start)
            {
                joined[^1] = last with { Length = last.Length + run.Length };
            }
            else
            {
                joined.Add(run);
            }
        }

        return [.. joined];
    }
}
