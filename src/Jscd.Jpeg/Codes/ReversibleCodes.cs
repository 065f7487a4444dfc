using System.Numerics;

namespace Jscd.Jpeg.Codes;

/// <summary>Codes in which no word begins or ends another: the one that Xiang et al. print, and ones of free distance 2.</summary>
/// <remarks>
/// Every constructed word has an even number of ones. So words of one length differ in 2 bits, as equations 13 and 14 ask,
/// and so do any two strings of words, even where DC and AC words alternate. Codes without this rule can be a little
/// shorter, but a decoder that has lost its place in them seldom notices.
/// </remarks>
internal static class ReversibleCodes
{
    // The short words settle how much room is left for the long ones. These came from simulated annealing over the words
    // of up to 8 bits, for the least mean length under the weights that either of the standard's AC tables implies.
    private const string FirstWords =
        "00 11 101 0110 1001 01010 10001 010010 011110 100001 0100010 0101110 0111010 1000001 "
        + "01000010 01001110 01011010 01110010 01111110 10000001";

    private static readonly List<Codeword> Words = Grow(JpegSymbols.Ac.Count);

    /// <summary>The probabilities of the DC symbols in the paper's Table I.</summary>
    public static IReadOnlyList<double> PrintedDcProbabilities { get; } =
    [0.371745, 0.071615, 0.102214, 0.147135, 0.132812, 0.124349, 0.049479, 0.000651, 0, 0, 0, 0];

    /// <summary>The symmetric code of Table I. The paper gives its free distance as 2, but 111 and 101 differ in one bit.</summary>
    public static PrefixCode PrintedDc { get; } = PrefixCode.OfWords("00 111 010 101 0110 1001 11011 01110 10001 011110 100001 110011");

    public static PrefixCode LuminanceDc { get; } = Assign(JpegSymbols.Dc, PrintedDcProbabilities);

    public static PrefixCode ChrominanceDc { get; } = InPlaceOf(HuffmanTables.ChrominanceDc);

    public static PrefixCode LuminanceAc { get; } = InPlaceOf(HuffmanTables.LuminanceAc);

    public static PrefixCode ChrominanceAc { get; } = InPlaceOf(HuffmanTables.ChrominanceAc);

    private static PrefixCode InPlaceOf(PrefixCode huffman) => Assign(huffman.Symbols, HuffmanTables.ImpliedWeights(huffman));

    private static PrefixCode Assign(IReadOnlyList<int> alphabet, IReadOnlyList<double> weights) =>
        new(alphabet.OrderByDescending(symbol => weights[symbol]).Zip(Words));

    // After the first words, takes every word that fits, from the shortest up. A stem is a string that no word begins.
    private static List<Codeword> Grow(int count)
    {
        List<Codeword> words = [.. FirstWords.Split(' ').Select(Codeword.Parse)];
        int givenLength = words[^1].Length;
        for (Codeword[] stems = [default]; words.Count < count;)
        {
            Codeword[] longer = [.. stems.SelectMany(stem => new[] { stem.Append(0), stem.Append(1) })];
            foreach (Codeword word in longer)
            {
                if (word.Length > givenLength && BitOperations.PopCount(word.Value) % 2 == 0 && !words.Exists(word.EndsWith))
                {
                    words.Add(word);
                }
            }

            stems = [.. longer.Except(words)];
        }

        return words;
    }
}
