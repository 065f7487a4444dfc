using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;
using Jscd.Imaging;

namespace Jscd.Jpeg2000.Transform;

/// <summary>Working planes of 32-bit samples, kept from frame to frame. Fresh memory costs more than the wavelet does.</summary>
/// <remarks>They are arrays of int whatever the samples are, so that both wavelets draw on one pool.</remarks>
internal static class PlanePool
{
    [ThreadStatic]
    private static int[][]? t_rows;

    /// <summary>A plane for each channel, holding anything, with room for a last whole vector.</summary>
    public static int[][] Rent(PictureFormat format) =>
        [.. Enumerable.Range(0, format.Channels).Select(channel => ArrayPool<int>.Shared.Rent(Padded(format.PlaneFormat(channel).Pixels)))];

    public static int[][] Rent(int planes, int pixels) =>
        [.. Enumerable.Range(0, planes).Select(_ => ArrayPool<int>.Shared.Rent(Padded(pixels)))];

    /// <summary>This thread's three planes of one row, which are not given back.</summary>
    public static int[][] ThreeRows(int width) =>
        t_rows?[0].Length >= Padded(width) ? t_rows : t_rows = [new int[Padded(width)], new int[Padded(width)], new int[Padded(width)]];

    /// <summary>Gives the planes back, and leaves empty ones in their place.</summary>
    public static void Return(int[][] planes)
    {
        foreach (ref int[] plane in planes.AsSpan())
        {
            ArrayPool<int>.Shared.Return(plane);
            plane = [];
        }
    }

    public static Span<TSample> Samples<TSample>(int[] plane, int pixels)
        where TSample : struct => MemoryMarshal.Cast<int, TSample>(plane.AsSpan(0, pixels));

    public static Span<Vector<TSample>> Vectors<TSample>(int[] plane, int pixels)
        where TSample : struct => MemoryMarshal.Cast<int, Vector<TSample>>(plane.AsSpan(0, Padded(pixels)));

    private static int Padded(int pixels) => (pixels + Vector<int>.Count - 1) & -Vector<int>.Count;
}
