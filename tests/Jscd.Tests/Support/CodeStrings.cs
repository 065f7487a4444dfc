using Jscd.Jpeg.Codes;

namespace Jscd.Tests.Support;

internal static class CodeStrings
{
    /// <summary>Every string of whole words that has exactly so many bits, with its symbols.</summary>
    public static IEnumerable<(string Bits, int[] Symbols)> Of(PrefixCode code, int length) =>
        length == 0
            ? [("", [])]
            : from symbol in code.Symbols
              where code[symbol].Length <= length
              from rest in Of(code, length - code[symbol].Length)
              select (code[symbol] + rest.Bits, (int[])[symbol, .. rest.Symbols]);
}
