using System.Numerics;
using Jscd.Core;

namespace Jscd.Schemes.Chase;

/// <summary>A source decoder's check of one candidate for a run of bits.</summary>
internal interface ICandidateCheck
{
    /// <summary>
    /// The source's term of equation 7, negated and shifted so that it is never below 0. Null if the candidate is invalid.
    /// </summary>
    float? SourceCost(ReadOnlySpan<byte> candidate);
}

/// <summary>The Chase-like search of Zaibi et al., sections 3.2 and 4.2. It keeps its buffers, and serves one thread.</summary>
/// <remarks>
/// Metrics are costs: equation 7 negated, less its value for the hard decisions. Patterns are tried in order of the
/// channel's term, so the search for the best one ends as soon as that term alone is too high.
/// </remarks>
internal sealed class PatternSearch(ChaseRule rule)
{
    private const int None = -1;

    private readonly int[] _positions = new int[rule.TestBits];
    private readonly float[] _reliabilities = new float[rule.TestBits];
    private readonly (float Cost, int Pattern)[] _patterns = new (float, int)[1 << rule.TestBits];
    private int _testBits;

    /// <param name="llrs">One for each bit.</param>
    /// <param name="bits">Holds the packed hard decisions, and gets the best valid candidate if there is one.</param>
    /// <param name="check">Its last call is for the candidate that wins, so it may keep what it decoded.</param>
    /// <param name="extrinsic">Gets the values of section 4.2. If it is empty, the search is much shorter.</param>
    /// <returns>Whether any candidate is valid.</returns>
    public bool Run<TCheck>(ReadOnlySpan<float> llrs, Span<byte> bits, TCheck check, Span<float> extrinsic)
        where TCheck : ICandidateCheck
    {
        (int best, float bestCost) = check.SourceCost(bits) is { } hardCost ? (0, hardCost) : (None, float.PositiveInfinity);
        if (bestCost == 0 && extrinsic.IsEmpty)
        {
            return true;
        }

        FindLeastReliable(llrs);
        (int lastTried, int firstValid, int disputed) = (0, best, 0);
        foreach ((float channelCost, int pattern) in PatternsUnder(extrinsic.IsEmpty ? bestCost : float.PositiveInfinity))
        {
            // A candidate that cannot win matters only if it would put one more bit in dispute.
            if (channelCost >= bestCost && (extrinsic.IsEmpty || ((pattern ^ firstValid) & ~disputed) == 0))
            {
                continue;
            }

            Flip(bits, pattern ^ lastTried);
            lastTried = pattern;
            if (check.SourceCost(bits) is { } sourceCost)
            {
                firstValid = firstValid == None ? pattern : firstValid;
                disputed |= pattern ^ firstValid;
                (best, bestCost) = channelCost + sourceCost < bestCost ? (pattern, channelCost + sourceCost) : (best, bestCost);
            }
        }

        Flip(bits, Math.Max(best, 0) ^ lastTried);
        if (best != None && best != lastTried)
        {
            check.SourceCost(bits);
        }

        WriteExtrinsic(bits, best == None ? 0 : rule.Beta, disputed, extrinsic);
        return best != None;
    }

    /// <summary>Step 2 of section 3.2. Of bits that are equally reliable, the earlier comes first.</summary>
    private void FindLeastReliable(ReadOnlySpan<float> llrs)
    {
        _testBits = Math.Min(rule.TestBits, llrs.Length);
        Array.Fill(_reliabilities, float.PositiveInfinity);
        for (int bit = 0; _testBits > 0 && bit < llrs.Length; bit++)
        {
            float reliability = float.MinNative(Math.Abs(llrs[bit]), float.MaxValue);
            if (reliability < _reliabilities[_testBits - 1])
            {
                int rank = _testBits - 1;
                for (; rank > 0 && reliability < _reliabilities[rank - 1]; rank--)
                {
                    (_reliabilities[rank], _positions[rank]) = (_reliabilities[rank - 1], _positions[rank - 1]);
                }

                (_reliabilities[rank], _positions[rank]) = (reliability, bit);
            }
        }
    }

    /// <summary>Step 3 of section 3.2, less the pattern that flips nothing, cheapest first.</summary>
    private ReadOnlySpan<(float Cost, int Pattern)> PatternsUnder(float costLimit)
    {
        int count = 1;
        for (int rank = 0; rank < _testBits; rank++)
        {
            foreach ((float cost, int pattern) in _patterns.AsSpan(0, count))
            {
                if (ChannelCost(cost, rank) < costLimit)
                {
                    _patterns[count++] = (ChannelCost(cost, rank), pattern | (1 << rank));
                }
            }
        }

        _patterns.AsSpan(1..count).Sort();
        return _patterns.AsSpan(1..count);
    }

    /// <summary>The channel's term of equation 7: by equation 8, each flipped bit adds the magnitude of its LLR.</summary>
    private float ChannelCost(float costWithout, int flippedRank) => costWithout + _reliabilities[flippedRank];

    private void Flip(Span<byte> bits, int pattern)
    {
        for (; pattern != 0; pattern &= pattern - 1)
        {
            Bits.Flip(bits, _positions[BitOperations.TrailingZeroCount(pattern)]);
        }
    }

    /// <summary>Section 4.2: w = beta (1 - 2b) where all valid candidates agree, and 0 elsewhere.</summary>
    private void WriteExtrinsic(ReadOnlySpan<byte> bits, float beta, int disputed, Span<float> extrinsic)
    {
        for (int bit = 0; bit < extrinsic.Length; bit++)
        {
            extrinsic[bit] = beta * (1 - (2 * Bits.At(bits, bit)));
        }

        for (; disputed != 0 && !extrinsic.IsEmpty; disputed &= disputed - 1)
        {
            extrinsic[_positions[BitOperations.TrailingZeroCount(disputed)]] = 0;
        }
    }
}
