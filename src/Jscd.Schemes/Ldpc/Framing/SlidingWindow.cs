using System.Buffers;
using System.Runtime.CompilerServices;
using Jscd.Core;
using Jscd.Jpeg2000.Codestream;

namespace Jscd.Schemes.Ldpc.Framing;

/// <summary>Spreads each pass over a window of the codewords, which slides along the frame as the passes go down the bit-planes.</summary>
/// <remarks>
/// Decoding then travels as a wave. Once the first words have converged, the passes that end in the next ones have few
/// doubtful bits left, so they can be checked, and they vouch for those bits. If the wave stalls, what it has passed
/// is the top bit-planes of every block, which is the best part of the picture to have.
/// Both ends work the layout out from the headers, and captures depend on it: it must never change.
/// </remarks>
internal static class SlidingWindow
{
    private const int PassesInPlane = 3;
    private const int PlacesInWord = 64;
    private const double FixedOne = 1L << 32;

    // Each piece of the sort counts every place, which repays only if the places are few beside the bits.
    private const int SortPieces = 4;
    private const int LeastLoadForPieces = 1024;

    /// <param name="train">The codewords.</param>
    /// <param name="index">The headers.</param>
    /// <param name="window">The share of the frame's passes that are open at any one place.</param>
    /// <param name="slotOfBit">Gets the layout.</param>
    public static void Lay(WordTrain train, CodestreamIndex index, double window, Memory<int> slotOfBit)
    {
        Chunk[] passes = Array.FindAll(index.Chunks, pass => pass.Length > 0);
        (double End, double Phase)[] windows = Windows(index, passes, window);

        // A counting sort of the bits by their places, which keeps ties in order.
        int places = PlacesInWord * train.Words;
        int pieces = train.Load < LeastLoadForPieces ? 1 : SortPieces;
        int[] counts = ArrayPool<int>.Shared.Rent(pieces * (places + 1));
        int FirstPass(int piece) => (int)((long)passes.Length * piece / pieces);
        int FirstBit(int piece) =>
            piece == pieces ? slotOfBit.Length
            : FirstPass(piece) == 0 ? 0
            : 8 * passes[FirstPass(piece) - 1].End;
        Span<int> CountsOf(int piece) => counts.AsSpan(piece * (places + 1), places + 1);
        Cores.Share(pieces, piece =>
        {
            CountsOf(piece).Clear();
            int done = FirstBit(piece);
            for (int pass = FirstPass(piece); pass < FirstPass(piece + 1); pass++)
            {
                PutFirst(slotOfBit.Span[done..(8 * passes[pass].Offset)], CountsOf(piece));
                done = 8 * passes[pass].End;
                Spread(windows[pass].End, window, windows[pass].Phase, slotOfBit.Span[(8 * passes[pass].Offset)..done], CountsOf(piece));
            }

            PutFirst(slotOfBit.Span[done..FirstBit(piece + 1)], CountsOf(piece));
        });
        ToFirstSlots(counts, places + 1, pieces);
        Cores.Share(pieces, piece => Seat(slotOfBit.Span[FirstBit(piece)..FirstBit(piece + 1)], CountsOf(piece)));
        ArrayPool<int>.Shared.Return(counts);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double End, double Phase)[] Windows(CodestreamIndex index, Chunk[] passes, double window)
    {
        var random = new SplitMix(0);

        // Each block lags by up to a plane, so that long and short passes stay mixed all along the frame.
        double[] lags = new double[index.Layout.Blocks.Count];
        foreach (ref double lag in lags.AsSpan())
        {
            lag = PassesInPlane * random.NextShare();
        }

        double[] keys = Array.ConvertAll(passes, pass => pass.FirstPass - (PassesInPlane * index.PlanesOf(pass.Block)) + lags[pass.Block]);
        int[] order = Order(keys);
        var windows = new (double, double)[passes.Length];
        for (int rank = 0; rank < order.Length; rank++)
        {
            windows[order[rank]] = (((double)rank / passes.Length) + window, random.NextShare());
        }

        return windows;
    }

    // A stable sort. The keys are spread smoothly, so buckets leave an insertion sort little to do.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Order(double[] keys)
    {
        (double least, double most) = keys is [] ? (0, 0) : (keys.Min(), keys.Max());
        int[] ranks = new int[keys.Length];
        int[] counts = new int[keys.Length];
        for (int i = 0; i < keys.Length; i++)
        {
            counts[ranks[i] = (int)((keys[i] - least) / (most - least + 1) * keys.Length)]++;
        }

        ToFirstSlots(counts, counts.Length, pieces: 1);
        Seat(ranks, counts);
        int[] order = new int[keys.Length];
        for (int i = 0; i < keys.Length; i++)
        {
            order[ranks[i]] = i;
        }

        for (int next = 1; next < order.Length; next++)
        {
            for (int at = next; at > 0 && keys[order[at - 1]] > keys[order[at]]; at--)
            {
                (order[at - 1], order[at]) = (order[at], order[at - 1]);
            }
        }

        return order;
    }

    // A pass's first bits go last. They are the ones still in doubt when it is checked, and the check misses least there.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Spread(double end, double window, double phase, Span<int> placeOfBit, Span<int> counts)
    {
        int places = counts.Length - 1;
        int bits = placeOfBit.Length;

        // Steps in fixed point save the divisions. Where their rounding could change a place, the formula decides.
        long doubt = bits + 1024L;
        long along = (long)(FixedOne * PlaceOf(0, bits, places, end, window, phase)) + doubt;
        long step = (long)(FixedOne * places * window / bits / (1 + window));
        for (int bit = 0; bit < placeOfBit.Length; bit++, along -= step)
        {
            int place = (uint)along > 2 * doubt ? (int)(along >> 32) : (int)PlaceOf(bit, bits, places, end, window, phase);
            placeOfBit[bit] = place;
            counts[place]++;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double PlaceOf(int bit, int bits, int places, double end, double window, double phase) =>
        places * (end - (window * (bit + phase) / bits)) / (1 + window);

    // For bits that are in no pass.
    private static void PutFirst(Span<int> placeOfBit, Span<int> counts)
    {
        placeOfBit.Clear();
        counts[0] += placeOfBit.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ToFirstSlots(int[] counts, int places, int pieces)
    {
        for (int place = 0, slot = 0; place < places; place++)
        {
            for (int at = place; at < pieces * places; at += places)
            {
                (counts[at], slot) = (slot, slot + counts[at]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Seat(Span<int> ofBit, Span<int> nextSlot)
    {
        foreach (ref int place in ofBit)
        {
            place = nextSlot[place]++;
        }
    }
}
