using System.Numerics;
using System.Runtime.CompilerServices;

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
        (_, double faintCorrelation) = Correlate(block, 0, FaintSteps << block.FractionBits);
        double regularity = Math.Max(energy / peakEnergy, Math.Max(correlation, faintCorrelation));
        return new BlockSurvey(bits - block.FractionBits, regularity, largest <= ushort.MaxValue ? SmallGain(block) : PlainGain(block));
    }

    /// <summary>A coefficient under one step stays at zero. Any other ends in the middle of its step.</summary>
    public static double PlainGain(in QuantisedBlock block)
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
    private static (double Energy, double Correlation) Correlate(in QuantisedBlock block, int shift, int clip)
    {
        Vector<int> least = new(-clip);
        Vector<int> most = new(clip);
        Vector<int> energy = default;
        Vector<int> across = default;
        Vector<int> down = default;
        nint width = block.Shape.Width;
        for (int* values = block.Values, end = values + block.Count; values < end; values += Lanes)
        {
            Vector<int> here = Vector.Min(Vector.Max(Vector.Load(values) >> shift, least), most);
            energy += here * here;
            across += here * Vector.Min(Vector.Max(Vector.Load(values + 1) >> shift, least), most);
            down += here * Vector.Min(Vector.Max(Vector.Load(values + width) >> shift, least), most);
        }

        return (Vector.Sum(energy), (double)Math.Max(Math.Abs(Vector.Sum(across)), Math.Abs(Vector.Sum(down))) / Vector.Sum(energy));
    }
}
