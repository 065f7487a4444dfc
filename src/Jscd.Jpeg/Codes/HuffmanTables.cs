using Jscd.Core;

namespace Jscd.Jpeg.Codes;

/// <summary>Codes in the form that a JPEG file gives them, and the typical ones of T.81, Annex K.</summary>
internal static class HuffmanTables
{
    public const int MaxLength = 16;

    public static PrefixCode LuminanceDc { get; } = Typical([0, 1, 5, 1, 1, 1, 1, 1, 1], "", JpegSymbols.Dc);

    public static PrefixCode ChrominanceDc { get; } = Typical([0, 3, 1, 1, 1, 1, 1, 1, 1, 1, 1], "", JpegSymbols.Dc);

    public static PrefixCode LuminanceAc { get; } =
        Typical(
            [0, 2, 1, 3, 3, 2, 4, 3, 5, 5, 4, 4, 0, 0, 1, 125],
            "01020300041105122131410613516107227114328191A1082342B1C11552D1F02433627282",
            JpegSymbols.Ac
        );

    public static PrefixCode ChrominanceAc { get; } =
        Typical(
            [0, 2, 1, 2, 4, 4, 3, 4, 7, 5, 4, 4, 0, 1, 2, 119],
            "000102031104052131061241510761711322328108144291A1B1C109233352F0156272D10A162434E125F1",
            JpegSymbols.Ac
        );

    /// <summary>Counts upwards through the words of each length in turn (T.81, Annex C).</summary>
    /// <param name="counts">The words of length 1, 2 and so on.</param>
    /// <param name="symbols">In the order of their words.</param>
    public static PrefixCode Build(ReadOnlySpan<byte> counts, ReadOnlySpan<byte> symbols)
    {
        List<(int, Codeword)> entries = [];
        uint next = 0;
        for (int length = 1; length <= counts.Length; length++, next <<= 1)
        {
            if (next + counts[length - 1] > 1u << length)
            {
                throw new InvalidInputException("a Huffman table is not prefix-free: it has more words than its lengths allow");
            }

            for (int i = 0; i < counts[length - 1]; i++)
            {
                entries.Add((symbols[entries.Count], new Codeword(next++, length)));
            }
        }

        return new PrefixCode(entries);
    }

    /// <summary>The counts and then the symbols that <see cref="Build"/> takes, or null if it cannot make this code.</summary>
    public static byte[]? Describe(PrefixCode code)
    {
        byte[] symbols = [.. code.Symbols.OrderBy(symbol => (code[symbol].Length, code[symbol].Value)).Select(symbol => (byte)symbol)];
        byte[] counts = [.. Enumerable.Range(1, MaxLength).Select(length => (byte)symbols.Count(symbol => code[symbol].Length == length))];
        PrefixCode? rebuilt = counts.Any(count => count > 0) ? Build(counts, symbols) : null;
        return code.Symbols.All(symbol => rebuilt?[symbol] == code[symbol]) ? [.. counts, .. symbols] : null;
    }

    /// <summary>The statistics for which a code is the best: each word's weight is 2 to the minus its length.</summary>
    public static double[] ImpliedWeights(PrefixCode code) =>
        [
            .. Enumerable
                .Range(0, PrefixCode.AlphabetSize)
                .Select(symbol => code[symbol].Length is > 0 and int bits ? Math.ScaleB(1, -bits) : 0),
        ];

    // After the symbols that are listed, the standard's tables have the rest in rising order.
    private static PrefixCode Typical(ReadOnlySpan<byte> counts, string firstSymbolsInHex, IReadOnlyList<int> alphabet) =>
        Build(counts, [.. Convert.FromHexString(firstSymbolsInHex).Union(alphabet.Select(symbol => (byte)symbol))]);
}
