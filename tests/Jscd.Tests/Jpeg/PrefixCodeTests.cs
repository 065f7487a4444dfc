using Jscd.Core;
using Jscd.Jpeg.Codes;
using Jscd.Tests.Support;

namespace Jscd.Tests.Jpeg;

public sealed class PrefixCodeTests : Scratch
{
    [Theory]
    [InlineData("huffman", 2.6790, false)]
    [InlineData("printed", 2.9857, true)]
    public void The_codes_of_Table_I_have_its_mean_lengths_and_a_free_distance_of_1(string name, double meanLength, bool isReversible)
    {
        PrefixCode code = ScanCodes.LoadDc(name).Luminance;
        Assert.Equal(meanLength, code.MeanLength(ReversibleCodes.PrintedDcProbabilities), 4);
        Assert.Equal((isReversible, 1), (code.IsReversible, FreeDistance.Of(code)));
    }

    [Fact]
    public void The_constructed_codes_are_reversible_with_free_distance_2_and_little_longer_than_Huffman_codes()
    {
        (PrefixCode Code, PrefixCode Huffman, IReadOnlyList<double> Weights)[] cases =
        [
            (ReversibleCodes.LuminanceDc, HuffmanTables.LuminanceDc, ReversibleCodes.PrintedDcProbabilities),
            (ReversibleCodes.ChrominanceDc, HuffmanTables.ChrominanceDc, HuffmanTables.ImpliedWeights(HuffmanTables.ChrominanceDc)),
            (ReversibleCodes.LuminanceAc, HuffmanTables.LuminanceAc, HuffmanTables.ImpliedWeights(HuffmanTables.LuminanceAc)),
            (ReversibleCodes.ChrominanceAc, HuffmanTables.ChrominanceAc, HuffmanTables.ImpliedWeights(HuffmanTables.ChrominanceAc)),
        ];
        foreach ((PrefixCode code, PrefixCode huffman, IReadOnlyList<double> weights) in cases)
        {
            Assert.Equal(huffman.Symbols, code.Symbols);
            Assert.Equal((true, 2), (code.IsReversible, FreeDistance.Of(code)));
            Assert.All(code.Symbols, symbol => Assert.Equal(0u, uint.PopCount(code[symbol].Value) % 2));
            Assert.InRange(code.MeanLength(weights) - huffman.MeanLength(weights), 0, code.Symbols.Count == 12 ? 0.35 : 0.15);
        }

        IReadOnlyList<double> tableI = ReversibleCodes.PrintedDcProbabilities;
        Assert.True(ReversibleCodes.LuminanceDc.MeanLength(tableI) < ReversibleCodes.PrintedDc.MeanLength(tableI));
    }

    [Theory]
    [InlineData("0 10 11", 1)]
    [InlineData("0 11 101", 2)]
    [InlineData("000 111", 3)]
    [InlineData("0000 1111 11000", 4)]
    [InlineData("000 0110 1011 11010", 3)]
    [InlineData("00 1111", 4)]
    public void The_free_distance_is_that_of_the_closest_two_strings_of_words(string words, int expected)
    {
        PrefixCode code = PrefixCode.OfWords(words);
        int closest = (
            from length in Enumerable.Range(1, 9)
            let strings = CodeStrings.Of(code, length).Select(each => each.Bits).ToArray()
            from left in strings
            from right in strings
            where left != right
            select left.Zip(right).Count(pair => pair.First != pair.Second)
        ).Min();
        Assert.Equal((expected, expected), (closest, FreeDistance.Of(code)));
    }

    [Fact]
    public void A_code_that_is_not_prefix_free_is_refused() =>
        Assert.Equal(
            "the code is not prefix-free: 1 begins 10",
            Assert.Throws<InvalidInputException>(() => PrefixCode.OfWords("00 10 1")).Message
        );

    [Fact]
    public void A_file_gives_the_code_that_it_lists()
    {
        PrefixCode listed = ReversibleCodes.LuminanceAc;
        string text = string.Concat(listed.Symbols.Select(symbol => $"{symbol >> 4:X}/{symbol & 15:x}\t{listed[symbol]} # a word\r\n"));
        PrefixCode read = ScanCodes.Load("huffman", Write("ac.txt", $"# AC\n\n{text}")).Chrominance.Ac;
        Assert.Equal(listed.Symbols.Select(symbol => listed[symbol]), listed.Symbols.Select(symbol => read[symbol]));
    }

    [Theory]
    [InlineData("0 01\n# note\n1 011", ":3: the code is not prefix-free: 01 begins 011")]
    [InlineData("0 01\n1 01", ":2: the code is not prefix-free: 01 is given twice")]
    [InlineData("0 01\n0 10", ":2: symbol 0 has two words")]
    [InlineData("0 012", ":1: a word must be")]
    [InlineData("0 000000000000000000000000000000000", ":1: a word must be")]
    [InlineData("256 0", ":1: a symbol must be")]
    [InlineData("0", ":1: a line must hold")]
    [InlineData("# nothing", "no words")]
    [InlineData("0 0\n1 1", "no word for symbol 2")]
    [InlineData("12 0", "not one of JPEG's 12 DC symbols")]
    public void A_bad_file_is_refused_with_its_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => ScanCodes.Load(Write("dc.txt", text), "huffman")).Message);

    [Fact]
    public void A_name_that_is_not_built_in_is_read_as_a_file() =>
        Assert.Contains(
            "cannot read 'printed'",
            Assert.Throws<InvalidInputException>(() => ScanCodes.Load("printed", "printed")).Message
        );
}
