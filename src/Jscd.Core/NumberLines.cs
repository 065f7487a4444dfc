using System.Globalization;

namespace Jscd.Core;

/// <summary>The lines of whole numbers in a text file, without its comments and blank lines.</summary>
internal sealed class NumberLines
{
    private readonly string _path;
    private readonly (int Number, string[] Words)[] _lines;
    private int _next;

    public NumberLines(string text, string path)
    {
        _path = path;
        _lines =
        [
            .. text.Split('\n')
                .Select(
                    (line, index) =>
                        (Number: index + 1, Words: line.Split('#')[0].Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
                )
                .Where(line => line.Words.Length > 0),
        ];
    }

    public bool IsAtEnd => _next == _lines.Length;

    /// <summary>For a plain list of numbers, which a spreadsheet may have saved with commas or semicolons between them.</summary>
    public static NumberLines OfList(string text, string path) => new(text.Replace(',', ' ').Replace(';', ' '), path);

    /// <summary>The next line's words, without taking it.</summary>
    public string[] Ahead => IsAtEnd ? [] : _lines[_next].Words;

    /// <summary>The number of the line that was taken last.</summary>
    public int Line => _next == 0 ? 1 : _lines[_next - 1].Number;

    public InvalidInputException Error(string problem) => new($"{_path}:{Line}: {problem}");

    /// <summary>Takes a line of numbers, each within a range.</summary>
    public int[] Take(string what, int min, int max)
    {
        if (IsAtEnd)
        {
            throw Error($"the file ends here, before {what}");
        }

        return Array.ConvertAll(_lines[_next++].Words, word =>
            int.TryParse(word, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int number)
            && number >= min
            && number <= max
                ? number
                : throw Error($"{what} must be whole numbers from {min} to {max}, not '{(word.Length > 20 ? $"{word[..20]}..." : word)}'")
        );
    }

    public int[] Take(string what, int count, int min, int max)
    {
        int[] numbers = Take(what, min, max);
        return numbers.Length == count ? numbers : throw Error($"{what} must be {count} numbers, not {numbers.Length}");
    }

    public void RequireEnd()
    {
        if (!IsAtEnd)
        {
            _next++;
            throw Error("there is more after the end of the matrix");
        }
    }
}
