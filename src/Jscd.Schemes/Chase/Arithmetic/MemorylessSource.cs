using Jscd.Core;

namespace Jscd.Schemes.Chase.Arithmetic;

/// <summary>Packets of independent symbols.</summary>
internal sealed class MemorylessSource
{
    private const int MaxAlphabet = 64;
    private const int MaxPacketSymbols = 1 << 16;
    private const double LeastProbability = 1e-4;

    // Where each symbol's share of the 53-bit numbers ends. The last symbol takes the rest.
    private readonly ulong[] _thresholds;

    public MemorylessSource(double[] probabilities, int packetSymbols)
    {
        bool isDistribution = probabilities.All(p => p >= LeastProbability) && Math.Abs(probabilities.Sum() - 1) < 1e-9;
        if (probabilities.Length is < 2 or > MaxAlphabet || !isDistribution)
        {
            throw new InvalidInputException($"a source needs 2 to {MaxAlphabet} probabilities of at least 0.0001 that add up to 1");
        }

        if (packetSymbols is < 1 or > MaxPacketSymbols)
        {
            throw new InvalidInputException($"a packet must have from 1 to {MaxPacketSymbols} symbols, not {packetSymbols}");
        }

        (Probabilities, PacketSymbols) = ([.. probabilities], packetSymbols);
        _thresholds =
            [.. Enumerable.Range(1, probabilities.Length - 1).Select(symbol => (ulong)(ProbabilityBelow(symbol) * (1L << 53)))];
    }

    /// <summary>Zaibi et al., Table 1 and section 3.3.</summary>
    public static MemorylessSource Quaternary { get; } = new([0.5, 0.25, 0.125, 0.125], 128);

    /// <summary>Zaibi et al., sections 3.4 and 4.3.</summary>
    public static MemorylessSource Binary { get; } = new([0.2, 0.8], 512);

    public IReadOnlyList<double> Probabilities { get; }

    public int PacketSymbols { get; }

    public double EntropyBits => -Probabilities.Sum(p => p * Math.Log2(p));

    /// <summary>The paper's cumulative probability K.</summary>
    public double ProbabilityBelow(int symbol) => Probabilities.Take(symbol).Sum();

    public void Draw(ref SplitMix random, Span<byte> symbols)
    {
        for (int i = 0; i < symbols.Length; i++)
        {
            ulong drawn = random.Next() >> 11;
            int symbol = 0;
            foreach (ulong threshold in _thresholds)
            {
                symbol += drawn >= threshold ? 1 : 0;
            }

            symbols[i] = (byte)symbol;
        }
    }
}
