using System.Text.RegularExpressions;

namespace Jscd.Core;

/// <summary>Takes off what a spreadsheet or its user puts around a plain list of numbers, and keeps each line's number.</summary>
internal static partial class ListText
{
    /// <param name="text">The file.</param>
    /// <param name="path">Its name, for messages.</param>
    /// <param name="units">Words that may follow a number.</param>
    public static string Plain(string text, string path, string[] units)
    {
        string[] lines = text.Replace(',', '\t').Replace(';', '\t').Replace('"', '\t').Split('\n');
        int first = Array.FindIndex(lines, line => !IsTitle(Comments.Strip(line)));
        int titles = lines.Take(first).Count(line => !string.IsNullOrWhiteSpace(Comments.Strip(line)));

        // Between a heading and the numbers, a line such as "about 44" is likelier to be the first of them than a second title.
        first -= titles > 1 && WordAndNumber().IsMatch(Comments.Strip(lines[first - 1])) ? 1 : 0;
        for (int i = 0; i < lines.Length; i++)
        {
            if (i < first && OtherTimeUnit().Match(Comments.Strip(lines[i])) is { Success: true } other && units.Contains("ms"))
            {
                throw new InvalidInputException($"{path}:{i + 1}: the times must be in ms, not in {other.Groups["unit"].Value}");
            }

            lines[i] = i < first ? "" : WithoutUnits(lines[i], units);
        }

        // Headings over several rows and columns mean that some column, such as an index, is no part of the list.
        int[] widths = titles > 0 ? [.. lines.Select(line => Word().Count(Comments.Strip(line))).Where(width => width > 0)] : [];
        return widths.Length > 1 && widths.Max() > 1
            ? throw new InvalidInputException($"{path}:{first + 1}: under a heading, the numbers must be in one column or one row")
            : string.Join('\n', lines);
    }

    // A row of numbers after a word may be data with a label or a slip, so it is left for the parser to refuse.
    private static bool IsTitle(string line) =>
        Word().Match(line) is var start
        && (!start.Success || (!NoValue().IsMatch(start.Value) && !NumberLike().IsMatch(start.Value) && !LabelledNumbers().IsMatch(line)));

    private static string WithoutUnits(string line, string[] units) =>
        line.Any(char.IsLetter)
            ? Suffix().Replace(line, found => units.Contains(found.Groups[1].Value.ToLowerInvariant()) ? "" : found.Value)
            : line;

    [GeneratedRegex(@"\S+")]
    private static partial Regex Word();

    [GeneratedRegex(@"^([-+.]?\p{Nd}|\p{L}[0-9]+$)")]
    private static partial Regex NumberLike();

    [GeneratedRegex(@"^(#|[-+]?(nan|inf|infinity|na|n/a|null|none)$)", RegexOptions.IgnoreCase)]
    private static partial Regex NoValue();

    [GeneratedRegex(@"^\s*\S+(\s+[0-9]+){2,}\s*$")]
    private static partial Regex LabelledNumbers();

    [GeneratedRegex(@"^\s*\S+\s+[0-9]+\s*$")]
    private static partial Regex WordAndNumber();

    [GeneratedRegex(@"(?<=[0-9])\p{Zs}?(\p{L}+)\b")]
    private static partial Regex Suffix();

    [GeneratedRegex(@"(^\s*|[(\[_/]|\bin )(?<unit>s|secs?|seconds|[uµμn]s|(micro|nano)seconds)[)\]]?\s*$", RegexOptions.IgnoreCase)]
    private static partial Regex OtherTimeUnit();
}
