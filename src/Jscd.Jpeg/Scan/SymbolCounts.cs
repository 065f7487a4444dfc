using Jscd.Jpeg.Codes;

namespace Jscd.Jpeg.Scan;

/// <summary>How often each symbol occurs in a scan, indexed by symbol. The two chrominance components are counted together.</summary>
internal sealed class SymbolCounts
{
    private readonly int[][] _tables = [.. Enumerable.Range(0, 4).Select(_ => new int[PrefixCode.AlphabetSize])];

    public int[] Dc(int component) => _tables[component == 0 ? 0 : 2];

    public int[] Ac(int component) => _tables[component == 0 ? 1 : 3];
}
