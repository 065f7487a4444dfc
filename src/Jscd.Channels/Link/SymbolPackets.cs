using Jscd.Channels.Modems;

namespace Jscd.Channels.Link;

/// <summary>How a frame's symbols are shared among packets, which hold only whole ones. All but the last packet are full.</summary>
/// <remarks>
/// Interleaved, the symbols are dealt round the packets like cards, and round all but the last once that has its share. Packets
/// that follow each other take places far apart in each round, so that a burst of losses erases no run of symbols.
/// </remarks>
internal sealed class SymbolPackets(int bits, int packetBytes, bool interleaves, int bitsPerSymbol = 1)
{
    private const double GoldenShare = 0.381966011250105;

    private readonly int _symbols = (int)Modulation.SymbolsFor(bits, bitsPerSymbol);
    private readonly int _fullSymbols = 8 * packetBytes / bitsPerSymbol;

    public int Count => (_symbols + _fullSymbols - 1) / _fullSymbols;

    public int[] SizesInBytes() => [.. Enumerable.Range(0, Count).Select(packet => ((SymbolsIn(packet) * bitsPerSymbol) + 7) / 8)];

    /// <summary>Sets the LLRs of the symbols that some packets carry to 0.</summary>
    public void Erase(IEnumerable<int> packets, Span<float> llrs)
    {
        int sharedByAll = Math.Min(llrs.Length, Count * SymbolsIn(Count - 1) * bitsPerSymbol);
        int stepAmongAll = StepAmong(Count);
        int stepAmongFull = StepAmong(Count - 1);
        foreach (int packet in packets)
        {
            if (!interleaves)
            {
                EraseRun(llrs, packet * _fullSymbols, SymbolsIn(packet));
                continue;
            }

            EraseShare(llrs[..sharedByAll], packet, Count, stepAmongAll);
            if (packet < Count - 1)
            {
                EraseShare(llrs[sharedByAll..], packet, Count - 1, stepAmongFull);
            }
        }
    }

    private void EraseShare(Span<float> llrs, int packet, int packets, int step)
    {
        for (int symbol = (int)((long)packet * step % packets); symbol * bitsPerSymbol < llrs.Length; symbol += packets)
        {
            EraseRun(llrs, symbol, 1);
        }
    }

    // The frame's last symbol may have fewer bits than the others.
    private void EraseRun(Span<float> llrs, int firstSymbol, int symbols) =>
        llrs[(firstSymbol * bitsPerSymbol)..Math.Min(llrs.Length, (firstSymbol + symbols) * bitsPerSymbol)].Clear();

    // A step with no factor in common with the count visits every place once. The golden section keeps its visits furthest apart.
    private static int StepAmong(int packets)
    {
        int step = Math.Max(1, (int)(GoldenShare * packets));
        while (MathNet.Numerics.Euclid.GreatestCommonDivisor(step, packets) > 1)
        {
            step++;
        }

        return step;
    }

    private int SymbolsIn(int packet) => Math.Min(_fullSymbols, _symbols - (packet * _fullSymbols));
}
