using Jscd.Core;

namespace Jscd.Fec.Ldpc.RateMatching;

/// <summary>
/// NR's bit selection (TS 38.212, 5.4.2.1), with a buffer that is not limited. Words here have no fillers, so the buffer is
/// the word without its first two blocks.
/// </summary>
/// <param name="SentBits">The standard's E, for a full load.</param>
/// <param name="InformationBits">The first bits of the word.</param>
/// <param name="UnsentBits">The information bits that no version sends.</param>
/// <param name="WordBits">The length of the mother code.</param>
/// <param name="Starts">The bit of the word at which each version starts.</param>
/// <param name="BitsPerSymbol">The rows of the bit interleaver.</param>
internal sealed record CircularBuffer(int SentBits, int InformationBits, int UnsentBits, int WordBits, int[] Starts, int BitsPerSymbol = 1)
    : IRateMatcher
{
    public int Versions => Starts.Length;

    public IRateMatcher ForBitsPerSymbol(int bitsPerSymbol)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(bitsPerSymbol);
        int below = SentBits - (SentBits % bitsPerSymbol);
        if (below == SentBits)
        {
            return this with { BitsPerSymbol = bitsPerSymbol };
        }

        IEnumerable<string> nearest = new[] { below, below + bitsPerSymbol }
            .Where(bits => Standards.NrCodes.Exists(bits, InformationBits))
            .Select(bits => $"nr-{bits}-{InformationBits}");
        throw new InvalidInputException(
            $"nr-{SentBits}-{InformationBits} does not fill whole symbols of {bitsPerSymbol} bits; take {string.Join(" or ", nearest)}"
        );
    }

    /// <summary>Whole symbols, or else the interleavers of the words after it would be out of step with theirs.</summary>
    public int SentBitsFor(int load) => (SelectedBitsFor(load) + BitsPerSymbol - 1) / BitsPerSymbol * BitsPerSymbol;

    public SentOrder OrderOf(int load, int version)
    {
        BitRun[] buffer = [new BitRun(0, load).Within(UnsentBits, load), new BitRun(InformationBits, WordBits - InformationBits)];
        int start = Starts[version];
        BitRun[] lap = [.. buffer.Select(run => run.Within(start, WordBits)), .. buffer.Select(run => run.Within(0, start))];

        // The last symbol is filled with repeats, which need no more of the matrix than a full word does.
        return new SentOrder(Cycle(Cycle(lap, SelectedBitsFor(load)), SentBitsFor(load)), BitsPerSymbol);
    }

    private static BitRun[] Cycle(BitRun[] lap, int bits)
    {
        List<BitRun> runs = [];
        for (int next = 0; bits > 0; next = (next + 1) % lap.Length)
        {
            runs.Add(lap[next] with { Length = Math.Min(bits, lap[next].Length) });
            bits -= runs[^1].Length;
        }

        return [.. runs];
    }

    // Only zeros that would have been sent are saved. With less parity than a full word, a light one might never decode.
    private int SelectedBitsFor(int load) => SentBits - Math.Max(0, InformationBits - Math.Max(load, UnsentBits));
}
