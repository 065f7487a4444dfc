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

    /// <param name="train">The codewords.</param>
    /// <param name="index">The headers.</param>
    /// <param name="window">The share of the frame's passes that are open at any one place.</param>
    public static DataLayout Lay(WordTrain train, CodestreamIndex index, double window)
    {
        var random = new SplitMix(0);

        // Each block lags by up to a plane, so that long and short passes stay mixed all along the frame.
        double[] lags = [.. index.Layout.Blocks.Select(_ => PassesInPlane * random.NextShare())];
        Chunk[] passes =
        [
            .. index
                .Chunks.Where(pass => pass.Length > 0)
                .OrderBy(pass => pass.FirstPass - (PassesInPlane * index.PlanesOf(pass.Block)) + lags[pass.Block]),
        ];

        int places = PlacesInWord * train.Words;
        int[] placeOfBit = new int[train.Slots];
        foreach ((int rank, Chunk pass) in passes.Index())
        {
            // A pass's first bits go last. They are the ones still in doubt when it is checked, and the check misses least there.
            double end = ((double)rank / passes.Length) + window,
                phase = random.NextShare();
            for (int bit = 0, bits = 8 * pass.Length; bit < bits; bit++)
            {
                placeOfBit[(8 * pass.Offset) + bit] = (int)(places * (end - (window * (bit + phase) / bits)) / (1 + window));
            }
        }

        return new DataLayout(train, SortedByPlace(placeOfBit, places));
    }

    // A counting sort, which keeps ties in order.
    private static int[] SortedByPlace(int[] placeOfBit, int places)
    {
        int[] nextSlot = new int[places + 2],
            bitInSlot = new int[placeOfBit.Length];
        Array.ForEach(placeOfBit, place => nextSlot[place + 1]++);
        for (int place = 0; place <= places; place++)
        {
            nextSlot[place + 1] += nextSlot[place];
        }

        for (int bit = 0; bit < placeOfBit.Length; bit++)
        {
            bitInSlot[nextSlot[placeOfBit[bit]]++] = bit;
        }

        return bitInSlot;
    }
}
