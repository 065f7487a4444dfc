using System.Numerics;
using System.Runtime.CompilerServices;
using Jscd.Jpeg2000.Coding;

namespace Jscd.Jpeg2000.Encoders;

/// <summary>The squared error that a pass removes, in squares of the coefficients' lowest bit.</summary>
/// <remarks>
/// The decoder puts a coefficient in the middle of what it could still be. A move of m toward a value that is d away gains
/// m (2d - m), and all of a pass's coefficients move equally far. So their count and the sum of their distances are enough.
/// </remarks>
internal static unsafe class PassGain
{
    /// <param name="block">The pass's.</param>
    /// <param name="gaining">See <see cref="PassSymbols.Gaining"/>.</param>
    /// <param name="pass">Its number.</param>
    /// <param name="plane">Its bit-plane.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Of(in EncoderBlock block, uint* gaining, int pass, int plane)
    {
        int bit = 1 << (plane + block.FractionBits);
        Vector<int> middle = new(bit);
        Vector<int> unknown = new(bit + (bit - 1));
        Vector<int> counts = default;

        // The sum may wrap, and that of the top halves tells how often.
        Vector<int> sum = default;
        Vector<int> tops = default;
        int* magnitudes = (int*)block.Magnitudes(0);
        nint apart = (nint)(block.Magnitudes(1) - block.Magnitudes(0));
        for (uint* end = gaining + block.Columns; gaining < end; gaining += Vector<int>.Count, magnitudes += Vector<int>.Count)
        {
            Vector<int> rows = Vector.Load((int*)gaining);
            Vector<int> upper =
                Distance(magnitudes, unknown, middle, rows << 24) + Distance(magnitudes + apart, unknown, middle, rows << 16);
            Vector<int> lower =
                Distance(magnitudes + (2 * apart), unknown, middle, rows << 8) + Distance(magnitudes + (3 * apart), unknown, middle, rows);
            sum += upper + lower;
            tops += (upper >>> 16) + (lower >>> 16);
            counts += ((rows & new Vector<int>((int)EncoderBlock.EachRow)) * (int)EncoderBlock.EachRow) >>> 24;
        }

        long top = (long)Vector.Sum(tops) << 16;
        long distances = top + (uint)(Vector.Sum(sum) - (int)top);
        long moves = Vector.Sum(counts);
        if (CodingPass.IsRefinement(pass))
        {
            // An integer's last bit moves it by 1 or not at all.
            return bit == 1 ? distances : (double)(bit / 2) * ((2 * distances) - (moves * (bit / 2)));
        }

        long move = bit + (bit / 2L);
        return (double)move * ((2 * (distances + (moves * bit))) - (moves * move));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Distance(int* magnitudes, Vector<int> unknown, Vector<int> middle, Vector<int> gainsIfNegative) =>
        Vector.Abs((Vector.Load(magnitudes) & unknown) - middle) & (gainsIfNegative >> 31);
}
