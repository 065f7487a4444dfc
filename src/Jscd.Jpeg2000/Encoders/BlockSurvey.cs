using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Jscd.Jpeg2000.Transform;

namespace Jscd.Jpeg2000.Encoders;

/// <summary>What a look at a block's coefficients tells before any pass is coded.</summary>
/// <param name="Planes">The bit-planes that its largest coefficient needs.</param>
/// <param name="Regularity">
/// From 0 for sparse noise to 1 for a pattern that costs almost nothing to code: neighbours that agree, or magnitudes that are all alike.
/// </param>
/// <param name="TotalGain">What the gains of all its passes add up to, in squares of the coefficients' lowest bit.</param>
internal readonly unsafe record struct BlockSurvey(int Planes, double Regularity, double TotalGain)
{
    // Sums of products of this many bits fit an int, so they are exact and the same at every vector width.
    private const int KeptBits = 9;
    private const int FaintSteps = 2;

    private static int Lanes => Vector<int>.Count;

    public static BlockSurvey Of(in QuantisedBlock block)
    {
        int largest = Largest(block.Values, block.Count);
        int bits = 32 - BitOperations.LeadingZeroCount((uint)largest);
        if (bits <= block.FractionBits)
        {
            return default;
        }

        int shift = Math.Max(0, bits - KeptBits);
        (double energy, double correlation) = Correlate(block, shift, 1 << KeptBits);
        double peakEnergy = (double)block.Count * (largest >> shift) * (largest >> shift);

        // Clipping brings out a faint pattern that lies under a few strong edges.
        (_, double faintCorrelation) = Correlate(block, 0, (short)(FaintSteps << block.FractionBits));
        double regularity = Math.Max(energy / peakEnergy, Math.Max(correlation, faintCorrelation));
        return new BlockSurvey(bits - block.FractionBits, regularity, largest <= ushort.MaxValue ? SmallGain(block) : PlainGain(block));
    }

    // A coefficient under one step stays at zero. Any other ends in the middle of its step.
    private static double PlainGain(in QuantisedBlock block)
    {
        double gain = 0;
        foreach (int value in new ReadOnlySpan<int>(block.Values, block.Count))
        {
            long magnitude = Math.Abs(value);
            long error = (magnitude & ((1 << block.FractionBits) - 1)) - (1 << block.FractionBits >> 1);
            gain += magnitude >> block.FractionBits == 0 ? 0 : (magnitude * magnitude) - (error * error);
        }

        return gain;
    }

    // Each gain fits 32 bits, and its halves are summed apart.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double SmallGain(in QuantisedBlock block)
    {
        Vector<int> fraction = new((1 << block.FractionBits) - 1);
        Vector<int> middle = new(1 << block.FractionBits >> 1);
        Vector<int> lows = default;
        Vector<int> highs = default;
        for (int* values = block.Values, end = values + block.Count; values < end; values += Lanes)
        {
            Vector<int> magnitude = Vector.Abs(Vector.Load(values));
            Vector<int> error = (magnitude & fraction) - middle;
            Vector<int> gain = ((magnitude - error) * (magnitude + error)) & Vector.GreaterThan(magnitude, fraction);
            lows += gain & new Vector<int>(ushort.MaxValue);
            highs += gain >>> 16;
        }

        return ((long)Vector.Sum(highs) << 16) + Vector.Sum(lows);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Largest(int* values, int count)
    {
        Vector<int> lanes = default;
        for (int* end = values + count; values < end; values += Lanes)
        {
            lanes = Vector.Max(lanes, Vector.Abs(Vector.Load(values)));
        }

        int largest = 0;
        for (int lane = 0; lane < Lanes; lane++)
        {
            largest = Math.Max(largest, lanes[lane]);
        }

        return largest;
    }

    // The correlation is that with the neighbour across or down, whichever is larger in size, after a shift and a clip.
    // That the end of one row meets the start of the next does no harm.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    private static (double Energy, double Correlation) Correlate(in QuantisedBlock block, int shift, short clip)
    {
        nint width = block.Shape.Width;
        nint count = block.Count;
        short* clipped = stackalloc short[QuantisedBlock.Room];
        Vector<short> least = new((short)-clip);
        Vector<short> most = new(clip);
        int* values = block.Values;
        for (nint at = 0; at < count + width + (2 * Lanes); at += 2 * Lanes)
        {
            Vector<short> narrow = Narrow(Vector.Load(values + at) >> shift, Vector.Load(values + at + Lanes) >> shift);
            Vector.Min(Vector.Max(narrow, least), most).Store(clipped + at);
        }

        Vector<int> energy = default;
        Vector<int> across = default;
        Vector<int> down = default;
        for (short* end = clipped + count; clipped < end; clipped += 2 * Lanes)
        {
            Vector<short> here = Vector.Load(clipped);
            energy += SumsOfProducts(here, here);
            across += SumsOfProducts(here, Vector.Load(clipped + 1));
            down += SumsOfProducts(here, Vector.Load(clipped + width));
        }

        return (Vector.Sum(energy), (double)Math.Max(Math.Abs(Vector.Sum(across)), Math.Abs(Vector.Sum(down))) / Vector.Sum(energy));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<short> Narrow(Vector<int> first, Vector<int> second) =>
        Zipper.IsAvx2
            ? Avx2.Permute4x64(Avx2.PackSignedSaturate(first.AsVector256(), second.AsVector256()).AsInt64(), Zipper.MiddleQuartersSwapped)
                .AsInt16()
                .AsVector()
            : Vector.NarrowWithSaturation(first, second);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> SumsOfProducts(Vector<short> left, Vector<short> right) =>
        Zipper.IsAvx2
            ? Avx2.MultiplyAddAdjacent(left.AsVector256(), right.AsVector256()).AsVector()
            : (Vector.WidenLower(left) * Vector.WidenLower(right)) + (Vector.WidenUpper(left) * Vector.WidenUpper(right));
}
