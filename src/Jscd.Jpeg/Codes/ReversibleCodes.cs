using System.Numerics;

namespace Jscd.Jpeg.Codes;

/// <summary>Codes in which no word begins or ends another: the one that Xiang et al. print, and ones of free distance 2.</summary>
internal static class ReversibleCodes
{
    private const string FirstDcWords = "00 11";

    // The short words settle how much room is left for the long ones. These came from simulated annealing over the words
    // of up to 8 bits, for the least mean length under the weights that either of the standard's AC tables implies.
    private const string FirstAcWords =
        "00 11 101 0110 1001 01010 10001 010010 011110 100001 0100010 0101110 0111010 1000001 "
        + "01000010 01001110 01011010 01110010 01111110 10000001";

    /// <summary>The probabilities of the DC symbols in the paper's Table I.</summary>
    public static IReadOnlyList<double> PrintedDcProbabilities { get; } =
    [0.371745, 0.071615, 0.102214, 0.147135, 0.132812, 0.124349, 0.049479, 0.000651, 0, 0, 0, 0];

    /// <summary>The symmetric code of Table I. The paper gives its free distance as 2, but 111 and 101 differ in one bit.</summary>
    public static PrefixCode PrintedDc { get; } = PrefixCode.OfWords("00 111 010 101 0110 1001 11011 01110 10001 011110 100001 110011");

    public static PrefixCode LuminanceDc { get; } = GrowDc(PrintedDcProbabilities);

    public static PrefixCode ChrominanceDc { get; } = GrowDc(HuffmanTables.ImpliedWeights(HuffmanTables.ChrominanceDc));

    public static PrefixCode LuminanceAc { get; } = GrowAc(HuffmanTables.ImpliedWeights(HuffmanTables.LuminanceAc));

    public static PrefixCode ChrominanceAc { get; } = GrowAc(HuffmanTables.ImpliedWeights(HuffmanTables.ChrominanceAc));

    private static PrefixCode GrowDc(IReadOnlyList<double> weights) => Grow(FirstDcWords, JpegSymbols.Dc, weights, _ => true);

    // Being reversible keeps the distance within a run of AC words, but not where a misread one turns into an end of block
    // or a DC word. An even number of ones in every AC word makes that far harder, for about 0.04 bits a symbol.
    private static PrefixCode GrowAc(IReadOnlyList<double> weights) =>
        Grow(FirstAcWords, JpegSymbols.Ac, weights, word => BitOperations.PopCount(word.Value) % 2 == 0);

    // After the first words, takes every word that fits, length by length. The likeliest symbols get the shortest.
    private static PrefixCode Grow(string firstWords, IReadOnlyList<int> alphabet, IReadOnlyList<double> weights, Predicate<Codeword> isAllowed)
    {
        List<Codeword> words = [.. firstWords.Split(' ').Select(Codeword.Parse)];
        int givenLength = words[^1].Length;
        for (Codeword[] open = [default]; words.Count < alphabet.Count;)
        {
            Codeword[] longer = [.. open.SelectMany(stem => new[] { stem.Append(0), stem.Append(1) })];
            foreach (Codeword word in longer)
            {
                if (word.Length > givenLength && isAllowed(word) && words.TrueForAll(other => KeepsDistanceTwo(word, other)))
                {
                    words.Add(word);
                }
            }

            open = [.. longer.Except(words)];
        }

        return new PrefixCode(alphabet.OrderByDescending(symbol => weights[symbol]).Zip(words));
    }

    /// <summary>Equations 13 and 14: a reversible code whose words of equal length differ in 2 bits has a free distance of at least 2.</summary>
    private static bool KeepsDistanceTwo(Codeword word, Codeword other) =>
        word.Length == other.Length ? BitOperations.PopCount(word.Value ^ other.Value) >= 2 : !word.EndsWith(other);
}
