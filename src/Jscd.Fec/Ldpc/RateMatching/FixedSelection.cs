namespace Jscd.Fec.Ldpc.RateMatching;

/// <summary>Sends the same bits every time, in the order of its runs, which hold each information bit once.</summary>
internal sealed class FixedSelection(BitRun[] runs, int informationBits) : IRateMatcher
{
    private readonly int _parityBits = runs.Sum(run => run.Length) - informationBits;

    public int Versions => 1;

    /// <summary>Sends the bits in the order that the matrix had before it was renumbered.</summary>
    public static FixedSelection InColumnOrder(int[] columns, int informationBits)
    {
        List<BitRun> runs = [];
        for (int first = 0, bit = 1; bit <= columns.Length; bit++)
        {
            if (bit == columns.Length || columns[bit] != columns[bit - 1] + 1)
            {
                runs.Add(new BitRun(first, bit - first));
                first = bit;
            }
        }

        return new FixedSelection([.. runs.OrderBy(run => columns[run.First])], informationBits);
    }

    public IRateMatcher ForBitsPerSymbol(int bitsPerSymbol) => this;

    public int SentBitsFor(int load) => load + _parityBits;

    public SentOrder OrderOf(int load, int version) =>
        new([.. runs.SelectMany(run => new[] { run.Within(0, load), run.Within(informationBits, int.MaxValue) })], bitsPerSymbol: 1);
}
