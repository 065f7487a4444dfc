using System.Globalization;
using Jscd.Core;

namespace Jscd.Jpeg.Codes;

/// <summary>A code as text. Each line has a symbol and its word, and # starts a comment.</summary>
/// <remarks>A symbol is a decimal number, or a run and a size as two hexadecimal digits round a slash, as JPEG's tables print it.</remarks>
internal static class PrefixCodeFile
{
    public static PrefixCode Parse(string text, string path)
    {
        List<(int Symbol, Codeword Word)> entries = [];
        foreach ((int index, string line) in text.Split('\n').Index())
        {
            string[] fields = Comments
                .Strip(line)
                .Replace(',', ' ')
                .Replace(';', ' ')
                .Replace('"', ' ')
                .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

            // An entry that is taken for a title cannot go unnoticed, since every symbol needs a word.
            bool isTitle = entries.Count == 0 && fields is [[var letter, not '/', ..], ..] && char.IsLetter(letter);
            if (fields.Length > 0 && !isTitle && TryAdd(fields, entries) is { } fault)
            {
                throw new InvalidInputException($"{path}:{index + 1}: {fault}");
            }
        }

        return entries.Count > 0 ? new PrefixCode(entries) : throw new InvalidInputException($"{path}: the code has no words");
    }

    private static string? TryAdd(string[] fields, List<(int Symbol, Codeword Word)> entries)
    {
        if (fields is not [string name, string bits])
        {
            return "a line must hold a symbol and its word, such as '3 101'";
        }

        if (ParseSymbol(name) is not { } symbol)
        {
            return "a symbol must be a number from 0 to 255, or a run and a size such as F/0";
        }

        if (bits.Length > Codeword.MaxLength || bits.AsSpan().ContainsAnyExcept('0', '1'))
        {
            return $"a word must be from 1 to {Codeword.MaxLength} zeros and ones";
        }

        var word = Codeword.Parse(bits);
        string? clash = PrefixCode.FindClash(entries, symbol, word);
        entries.Add((symbol, word));
        return clash;
    }

    private static int? ParseSymbol(string name)
    {
        (string digits, NumberStyles style) = name is [char run, '/', char size]
            ? ($"{run}{size}", NumberStyles.AllowHexSpecifier)
            : (name, NumberStyles.None);
        return byte.TryParse(digits, style, CultureInfo.InvariantCulture, out byte symbol) ? symbol : null;
    }
}
