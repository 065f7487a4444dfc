using System.Numerics;
using System.Runtime.CompilerServices;

namespace Jscd.Schemes.Chase.Arithmetic;

/// <summary>The integer interval of an arithmetic coder, within [0, W) for W = 2^32 (Zaibi et al., section 2).</summary>
internal struct CodingInterval()
{
    public const uint Quarter = 1u << 30;
    public const uint Half = 1u << 31;

    /// <summary>Cumulative probabilities are whole numbers of 2^-ProbabilityBits.</summary>
    public const int ProbabilityBits = 20;

    public uint Low { get; private set; }

    /// <summary>The last value inside.</summary>
    public uint High { get; private set; } = uint.MaxValue;

    public readonly ulong Width => (ulong)(High - Low) + 1;

    /// <summary>A point whose quarter of [0, W) lies wholly inside the scaled interval, so that two bits end a stream.</summary>
    public readonly uint EndPoint => Low < Quarter ? Quarter : Half;

    /// <summary>How far above <see cref="Low"/> a cumulative probability falls.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly ulong OffsetOf(uint cumulative) => (Width * cumulative) >> ProbabilityBits;

    /// <summary>Equations 1 and 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Narrow(uint cumulativeBefore, uint cumulativeAfter) =>
        (Low, High) = (Low + (uint)OffsetOf(cumulativeBefore), Low + (uint)OffsetOf(cumulativeAfter) - 1);

    /// <summary>Does all the E1 and E2 scalings that are due, and counts them. Each sends the top bit of <see cref="Low"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ScaleSettledBits()
    {
        int count = BitOperations.LeadingZeroCount(Low ^ High);
        (Low, High) = (Low << count, ~(~High << count));
        return count;
    }

    /// <summary>Does all the E3 scalings that are due, and counts them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ScaleMiddle()
    {
        int count = BitOperations.LeadingZeroCount(~((Low & ~High) << 1));
        (Low, High) = ((Low << count) & ~Half, ~(~High << count) | Half);
        return count;
    }
}
