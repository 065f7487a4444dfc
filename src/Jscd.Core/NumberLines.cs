using System.Globalization;

namespace Jscd.Core;

/// <summary>The lines of whole numbers in a text file, without its comments and blank lines.</summary>
internal sealed class NumberLines
{
    private readonly string _path;
    private readonly IEnumerator<string> _text;
    private int _aheadLine;

    public NumberLines(string text, string path)
    {
        (_path, _text) = (path, LinesOf(text).GetEnumerator());
        ReadAhead();
    }

    public bool IsAtEnd => Ahead is [];

    /// <summary>For a plain list of numbers, which a spreadsheet may have saved with a title, units, quotes and separators.</summary>
    /// <remarks>MATLAB and NumPy write whole numbers as in 4.4e+01, so a list may have those too.</remarks>
    public static NumberLines OfList(string text, string path, params string[] units) =>
        new(ListText.Plain(text, path, units), path) { Style = NumberStyles.Float };

    /// <summary>The next line's words, without taking it.</summary>
    public string[] Ahead { get; private set; } = [];

    /// <summary>The number of the line that was taken last.</summary>
    public int Line { get; private set; } = 1;

    private NumberStyles Style { get; init; } = NumberStyles.AllowLeadingSign;

    public InvalidInputException Error(string problem) => new($"{_path}:{Line}: {problem}");

    /// <summary>Takes a line of numbers, each within a range.</summary>
    public int[] Take(string what, int min, int max)
    {
        if (IsAtEnd)
        {
            throw Error($"the file ends here, before {what}");
        }

        return Array.ConvertAll(TakeWords(), word =>
            int.TryParse(word, Style, CultureInfo.InvariantCulture, out int number)
            && word is not [not '0', .., '.', '0', '0', '0'] // The point in 2.000 may mark thousands.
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
            TakeWords();
            throw Error("there is more after the end of the matrix");
        }
    }

    private static IEnumerable<string> LinesOf(string text)
    {
        using var reader = new StringReader(text);
        while (reader.ReadLine() is { } line)
        {
            yield return line;
        }
    }

    private string[] TakeWords()
    {
        (string[] words, Line) = (Ahead, _aheadLine);
        ReadAhead();
        return words;
    }

    // One line at a time, so that a file is refused at its first fault, and its words are never all in memory.
    private void ReadAhead()
    {
        for (Ahead = []; IsAtEnd && _text.MoveNext(); _aheadLine++)
        {
            Ahead = Comments.Strip(_text.Current).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        }
    }
}
