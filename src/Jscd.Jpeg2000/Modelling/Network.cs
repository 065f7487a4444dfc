using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Jscd.Jpeg2000.Modelling;

/// <summary>A small perceptron with two rectified layers. It takes eight coefficients at once, one in each lane.</summary>
/// <remarks>Lanes never mix, and each sum has a fixed order, so every processor gives the same bits.</remarks>
internal sealed unsafe class Network(float[] weights)
{
    public const int Inputs = PlaneInputs.Count;
    public const int FirstHidden = 24;
    public const int SecondHidden = 16;
    public const int Outputs = 8;

    /// <summary>The values of all layers, which lie end to end from the inputs on.</summary>
    public const int Units = Inputs + FirstHidden + SecondHidden + Outputs;
    public const int FirstOutput = Units - Outputs;
    public const int WeightCount = ((Inputs + 1) * FirstHidden) + ((FirstHidden + 1) * SecondHidden) + ((SecondHidden + 1) * Outputs);

    private static readonly Lazy<Network[]> Shipped = new(Load);

    /// <summary>For a frame alone.</summary>
    public static Network Spatial => Shipped.Value[0];

    /// <summary>For a frame with a prediction.</summary>
    public static Network Temporal => Shipped.Value[1];

    /// <summary>Layer by layer: a row for each of its inputs, and then a row of biases.</summary>
    public float[] Weights => weights;

    /// <summary>The file that ships: the spatial weights and then the temporal, as little-endian floats.</summary>
    public static byte[] ToBytes(Network spatial, Network temporal)
    {
        byte[] bytes = new byte[2 * WeightCount * sizeof(float)];
        foreach ((int i, float weight) in spatial.Weights.Concat(temporal.Weights).Index())
        {
            BinaryPrimitives.WriteSingleLittleEndian(bytes.AsSpan(i * sizeof(float)), weight);
        }

        return bytes;
    }

    /// <summary>Fills in all the units from the inputs.</summary>
    public void Run(Vector256<float>* units)
    {
        fixed (float* first = weights)
        {
            float* second = first + ((Inputs + 1) * FirstHidden);
            Layer(first, units, Inputs, FirstHidden, least: 0);
            Layer(second, units + Inputs, FirstHidden, SecondHidden, least: 0);
            Layer(second + ((FirstHidden + 1) * SecondHidden), units + Inputs + FirstHidden, SecondHidden, Outputs, float.MinValue);
        }
    }

    // Eight sums at a time keep the processor's adders busy.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Layer(float* weights, Vector256<float>* inputs, int count, int width, float least)
    {
        Vector256<float> floor = Vector256.Create(least);
        for (int unit = 0; unit < width; unit += 8)
        {
            float* row = weights + (count * width) + unit;
            Vector256<float> a = Vector256.Create(row[0]);
            Vector256<float> b = Vector256.Create(row[1]);
            Vector256<float> c = Vector256.Create(row[2]);
            Vector256<float> d = Vector256.Create(row[3]);
            Vector256<float> e = Vector256.Create(row[4]);
            Vector256<float> f = Vector256.Create(row[5]);
            Vector256<float> g = Vector256.Create(row[6]);
            Vector256<float> h = Vector256.Create(row[7]);
            row = weights + unit;
            for (Vector256<float>* input = inputs, end = inputs + count; input < end; input++, row += width)
            {
                Vector256<float> x = *input;
                a += x * row[0];
                b += x * row[1];
                c += x * row[2];
                d += x * row[3];
                e += x * row[4];
                f += x * row[5];
                g += x * row[6];
                h += x * row[7];
            }

            Vector256<float>* sums = inputs + count + unit;
            sums[0] = Vector256.MaxNative(a, floor);
            sums[1] = Vector256.MaxNative(b, floor);
            sums[2] = Vector256.MaxNative(c, floor);
            sums[3] = Vector256.MaxNative(d, floor);
            sums[4] = Vector256.MaxNative(e, floor);
            sums[5] = Vector256.MaxNative(f, floor);
            sums[6] = Vector256.MaxNative(g, floor);
            sums[7] = Vector256.MaxNative(h, floor);
        }
    }

    private static Network[] Load()
    {
        using var reader = new BinaryReader(typeof(Network).Assembly.GetManifestResourceStream("model.weights")!);
        Network Next() => new([.. Enumerable.Range(0, WeightCount).Select(_ => reader.ReadSingle())]);
        return [Next(), Next()];
    }
}

/// <summary>What the network's outputs mean. All are terms of a log of odds.</summary>
internal static class Output
{
    /// <summary>That a coefficient becomes significant or, if it is already, that its next bit is 1.</summary>
    public const int One = 0;

    /// <summary>What is added to that for each unit of <see cref="PlaneInputs.Lean"/>.</summary>
    public const int ByLean = 1;

    /// <summary>What is added for each neighbour that has become significant in this plane: along the subband's edges.</summary>
    public const int ByAlong = 2;
    public const int ByAcross = 3;
    public const int ByDiagonal = 4;

    /// <summary>That its sign is the predicted one.</summary>
    public const int Sign = 5;

    /// <summary>What is added to that for each such neighbour that has this sign, and taken for each that has the other.</summary>
    public const int SignByAlong = 6;
    public const int SignByAcross = 7;
}
