using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Jscd.Jpeg2000.Memory;

/// <summary>Moves one plane along a field of motion, with a cubic kernel of six taps. Beyond its edges the plane is repeated.</summary>
internal sealed unsafe class Warper
{
    /// <summary>A position is rounded to one of this many between two samples.</summary>
    public const int Phases = 32;

    private const int Lanes = 8;
    private const int TapsBefore = 2;
    private const int TapsDown = 6;

    private static readonly float[] Taps =
    [
        .. Enumerable.Range(0, Phases * Lanes).Select(i => Kernel((i % Lanes) - TapsBefore - ((float)(i / Lanes) / Phases))),
    ];

    private readonly FloatPlane _padded;
    private readonly int _across;
    private readonly int _down;

    /// <param name="plane">It is copied.</param>
    /// <param name="across">The pixels from one of its samples to the next.</param>
    /// <param name="down">The same from row to row.</param>
    /// <param name="lender">For the copy.</param>
    public Warper(FloatPlane plane, int across, int down, PlaneLender lender)
    {
        Width = plane.Width;
        Height = plane.Height;
        _across = across;
        _down = down;
        _padded = lender.Zeros(Width + Lanes, Height + TapsDown);
        for (int y = 0; y < _padded.Height; y++)
        {
            Span<float> source = plane.Row(Math.Clamp(y - TapsBefore, 0, Height - 1));
            Span<float> row = _padded.Row(y);
            row[..TapsBefore].Fill(source[0]);
            source.CopyTo(row[TapsBefore..]);
            row[(TapsBefore + Width)..].Fill(source[^1]);
        }
    }

    public int Width { get; }

    public int Height { get; }

    /// <summary>Keys's interpolating cubic of the fourth order. It keeps more of the finest subbands than that of four taps.</summary>
    public static float Kernel(float distance) =>
        Math.Abs(distance) switch
        {
            < 1 and var s => ((((4 * s) - 7) * s * s) + 3) / 3,
            < 2 and var s => ((((((-7 * s) + 36) * s) - 59) * s) + 30) / 12,
            < 3 and var s => (((((s - 8) * s) + 21) * s) - 18) / 12,
            _ => 0,
        };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Warp(MotionField motion, FloatPlane target)
    {
        var cells = new (int Left, int Right, float Share)[Width];
        for (int x = 0; x < Width; x++)
        {
            cells[x] = motion.Between(x * _across, motion.Columns);
        }

        var shifts = new (float X, float Y)[motion.Columns];
        fixed (
            float* samples = _padded.Array,
                taps = Taps
        )
        {
            for (int y = 0; y < Height; y++)
            {
                ShiftsOfRow(motion, y, shifts);
                Span<float> row = target.Row(y);
                for (int x = 0; x < row.Length; x++)
                {
                    (int left, int right, float share) = cells[x];
                    uint fromX = Position(x + MotionField.Mix(shifts[left].X, shifts[right].X, share), Width);
                    uint fromY = Position(y + MotionField.Mix(shifts[left].Y, shifts[right].Y, share), Height);
                    float* corner = samples + (fromY / Phases * _padded.Width) + (fromX / Phases);
                    row[x] = Interpolate(corner, _padded.Width, taps + (fromX % Phases * Lanes), taps + (fromY % Phases * Lanes));
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Position(float place, int length) =>
        (uint)Math.Min(Math.Max(float.ConvertToIntegerNative<int>((place * Phases) + 0.5f), 0), (length - 1) * Phases);

    // The lanes are added in a fixed order, which the framework's own sum does not promise.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Interpolate(float* corner, nint stride, float* across, float* down)
    {
        Vector256<float> upper = (Vector256.Load(corner) * down[0]) + (Vector256.Load(corner + stride) * down[1]);
        Vector256<float> middle = (Vector256.Load(corner + (2 * stride)) * down[2]) + (Vector256.Load(corner + (3 * stride)) * down[3]);
        Vector256<float> lower = (Vector256.Load(corner + (4 * stride)) * down[4]) + (Vector256.Load(corner + (5 * stride)) * down[5]);
        Vector256<float> products = (upper + middle + lower) * Vector256.Load(across);
        Vector128<float> halves = products.GetLower() + products.GetUpper();
        halves += Vector128.Shuffle(halves, Vector128.Create(2, 3, 0, 1));
        return halves[0] + halves[1];
    }

    private void ShiftsOfRow(MotionField motion, int y, (float X, float Y)[] shifts)
    {
        (int top, int bottom, float share) = motion.Between(y * _down, motion.Rows);
        for (int column = 0; column < shifts.Length; column++)
        {
            int above = (top * motion.Columns) + column;
            int below = (bottom * motion.Columns) + column;
            shifts[column].X = MotionField.Mix(motion.X[above], motion.X[below], share) / _across;
            shifts[column].Y = MotionField.Mix(motion.Y[above], motion.Y[below], share) / _down;
        }
    }
}
