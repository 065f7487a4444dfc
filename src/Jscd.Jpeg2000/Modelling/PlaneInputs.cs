using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;
using static Jscd.Jpeg2000.Coding.StripeColumn;

namespace Jscd.Jpeg2000.Modelling;

/// <summary>What the network is told of each coefficient at the start of a bit-plane. Sizes are in units of that plane's bit.</summary>
internal sealed unsafe class PlaneInputs
{
    public const int Count = LocalCount + Surroundings.Count - 1 + SharedCount;

    /// <summary>The input that says how far the prediction lies above the threshold of the coefficient's next decision.</summary>
    public const int Lean = 0;

    private const int LocalCount = 16;
    private const int SharedCount = 11;
    private const int Margin = 2;

    // Each coefficient has these, in planes with a margin of zeros.
    private const int Middle = 0;
    private const int Size = 1;
    private const int Residual = 2;
    private const int Miss = 3;
    private const int Expected = 4;
    private const int Kinds = 5;

    private readonly Surroundings _surroundings = new();
    private readonly float[] _shared = new float[SharedCount];
    private float[] _local = [];
    private CodestreamIndex _index = null!;
    private int _number;
    private int _stride;
    private int _area;
    private float _scale;

    public Codeblock Block { get; private set; }

    /// <summary>The edges of HL run down, and those of LH across. The network sees both the same way round.</summary>
    public bool IsTransposed => Block.Band.Orientation == Orientation.HL;

    public void Open(FrameEvidence evidence, int block)
    {
        _index = evidence.Index;
        _number = block;
        Block = _index.Layout.Blocks[block];
        _surroundings.Gather(evidence, Block);
        _stride = _surroundings.Stride + (2 * Margin);
        _area = _stride * (Block.Height + (2 * Margin));
        _local = _local.Length >= Kinds * _area ? _local : new float[Kinds * _area];
        Array.Clear(_local, 0, Kinds * _area);
    }

    /// <summary>Moves to the plane that follows some passes of the open block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void StartPlane(DecodedPasses decoded)
    {
        int plane = CodingPass.PlaneOf(decoded.Count, _index.PlanesOf(_number));
        BlockShape shape = Block.Shape;
        _scale = MathF.ScaleB(1, -plane);
        Span<Vector256<float>> totals = stackalloc Vector256<float>[Kinds];
        fixed (float* local = _local)
        {
            for (int y = 0; y < shape.Height; y++)
            {
                float* row = local + ((y + Margin) * _stride) + Margin;
                ReadOnlySpan<uint> columns = decoded.State.Slice(shape.FirstColumn(y / Rows), shape.Width);
                ReadOnlySpan<uint> magnitudes = decoded.Magnitudes[((y / Rows * shape.Width * Rows) + (y % Rows))..];
                for (int x = 0; x < columns.Length; x++)
                {
                    int flags = (int)(columns[x] >> (3 * (y % Rows)));
                    int size = (int)((magnitudes[x * Rows] >> plane) | 1) * ((flags >> SignificantBit) & 1);
                    row[x] = size * (1 - (2 * ((flags >> SignBit) & 1)));
                }

                for (int x = 0; x < shape.Width; x += 8)
                {
                    Derive(row + x, _surroundings.At(Surroundings.Predicted, x, y) * _scale, totals);
                }
            }
        }

        Share(decoded.Count, totals);
    }

    /// <summary>Writes the inputs of eight coefficients of a row.</summary>
    /// <returns>For each, -1 if it is negative or is predicted to be, and otherwise 1.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector256<float> Describe(int x, int y, Vector256<float>* inputs)
    {
        fixed (float* local = _local)
        {
            float* here = local + ((y + Margin) * _stride) + Margin + x;
            nint along = IsTransposed ? _stride : 1;
            nint across = IsTransposed ? 1 : _stride;
            float* sizes = here + (Size * _area);
            float* residuals = here + (Residual * _area);
            Vector256<float> one = Vector256<float>.One;
            Vector256<float> middle = Vector256.Load(here + (Middle * _area));
            Vector256<float> size = Vector256.Load(sizes);
            Vector256<float> predicted = _surroundings.At(Surroundings.Predicted, x, y) * _scale;
            Vector256<float> isSignificant = Vector256.GreaterThan(size, Vector256<float>.Zero);
            Vector256<float> leader = Vector256.ConditionalSelect(isSignificant, middle, predicted);
            Vector256<float> side = Vector256.ConditionalSelect(Vector256.LessThan(leader, Vector256<float>.Zero), -one, one);
            inputs[Lean] = Squash((side * predicted) - Vector256.MaxNative(size, one));
            inputs[1] = isSignificant & one;
            inputs[2] = Compress(Vector256.Abs(predicted));
            inputs[3] = Compress(size);
            inputs[4] = Compress(Pair(sizes, along) * 0.5f);
            inputs[5] = Compress(Pair(sizes, across) * 0.5f);
            inputs[6] = Compress((Pair(sizes, along + across) + Pair(sizes, along - across)) * 0.25f);
            inputs[7] = Compress(Square(sizes, 2) * 0.08f);
            inputs[8] = Compress(Square(here + (Expected * _area), 1) * 0.2f);
            inputs[9] = Compress(Square(here + (Miss * _area), 1) * 0.5f);
            inputs[10] = Compress(Square(here + (Miss * _area), 2) * 0.25f);
            inputs[11] = Squash(side * Pair(residuals, along) * 0.5f);
            inputs[12] = Squash(side * Pair(residuals, across) * 0.5f);
            inputs[13] = Squash(side * Pair(residuals, 2 * along) * 0.5f);
            inputs[14] = Squash(side * Pair(residuals, 2 * across) * 0.5f);
            inputs[15] = Squash(side * (Pair(residuals, along + across) + Pair(residuals, along - across)) * 0.25f);
            inputs += LocalCount;
            for (int kind = Surroundings.FirstSize; kind < Surroundings.Count; kind++)
            {
                *inputs++ = Compress(_surroundings.At(kind, x, y) * (kind < Surroundings.FirstMotion ? _scale : 1));
            }

            foreach (float shared in _shared)
            {
                *inputs++ = Vector256.Create(shared);
            }

            return side;
        }
    }

    // About a quarter of log2(x + 1/16), read from the float's own bits.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Compress(Vector256<float> x)
    {
        Vector256<float> bounded = Vector256.MinNative(x + Vector256.Create(1f / 16), Vector256.Create(64f));
        return Vector256.ConvertToSingle(bounded.AsInt32() - Vector256<float>.One.AsInt32()) * (1f / (1 << 25));
    }

    private static float Compress(float x) => Compress(Vector256.Create(x))[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Squash(Vector256<float> x) => x / (Vector256<float>.One + (Vector256.Abs(x) * 0.5f));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Pair(float* centre, nint step) => Vector256.Load(centre - step) + Vector256.Load(centre + step);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<float> Square(float* centre, int radius)
    {
        Vector256<float> sum = Vector256<float>.Zero;
        for (float* row = centre - (radius * _stride); row <= centre + (radius * _stride); row += _stride)
        {
            sum += Vector256.Load(row) + Pair(row, 1) + (radius > 1 ? Pair(row, 2) : Vector256<float>.Zero);
        }

        return sum;
    }

    // At the start of a plane, a significant coefficient has a reach of 1, and any other of 2.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Derive(float* here, Vector256<float> predicted, Span<Vector256<float>> totals)
    {
        Vector256<float> middle = Vector256.Load(here);
        Vector256<float> two = Vector256.Create(2f);
        Vector256<float> isQuiet = Vector256.Equals(middle, Vector256<float>.Zero);
        Vector256<float> tolerance = Vector256.ConditionalSelect(isQuiet, two, Vector256<float>.One) * FrameEvidence.Tolerance;
        Vector256<float> miss = Vector256.MaxNative(Vector256.Abs(middle - predicted) - tolerance, Vector256<float>.Zero);
        Vector256<float> nearest = Vector256.ConditionalSelect(isQuiet, Vector256.ClampNative(predicted, -tolerance, tolerance), middle);
        Vector256.Abs(middle).Store(here + (Size * _area));
        (nearest - predicted).Store(here + (Residual * _area));
        miss.Store(here + (Miss * _area));
        Vector256.Abs(predicted).Store(here + (Expected * _area));
        totals[Size] += Vector256.Abs(middle);
        totals[Miss] += miss;
        totals[Expected] += Vector256.Abs(predicted);
    }

    // The headers give the length of each pass, which says much about how many coefficients it finds.
    private void Share(int passes, Span<Vector256<float>> totals)
    {
        ReadOnlySpan<Chunk> chunks = _index.ChunksOf(_number);
        int cleanUp = passes == 0 ? 0 : passes + 2;
        float each = 1f / (Block.Width * Block.Height);
        static float Total(Vector256<float> sums) => sums[0] + sums[1] + sums[2] + sums[3] + sums[4] + sums[5] + sums[6] + sums[7];
        _shared[0] = Compress(4 * each * Total(totals[Size]));
        _shared[1] = Compress(16 * each * Total(totals[Miss]));
        _shared[2] = Compress(4 * each * Total(totals[Expected]));
        _shared[3] = cleanUp < chunks.Length ? Compress(64 * each * chunks[cleanUp].Length) : -1;
        _shared[4] = passes > 0 ? Compress(64 * each * chunks[passes].Length) : -1;
        _shared[5] = passes == 0 ? 1 : 0;
        _shared[6] = Math.Min(chunks.Length - passes, 12) / 6f;
        _shared[7] = Block.Band.Orientation == Orientation.LL ? 1 : 0;
        _shared[8] = Block.Band.Orientation == Orientation.HH ? 1 : 0;
        _shared[9] = Math.Min(Block.Band.Level, 5) / 4f;
        _shared[10] = Compress(256 * each);
    }
}
