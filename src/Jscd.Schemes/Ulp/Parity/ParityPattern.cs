using System.Text.RegularExpressions;
using Jscd.Core;

namespace Jscd.Schemes.Ulp.Parity;

/// <summary>Reads a parity pattern: a count for each column, from the left, as in Bahmani's <c>levels.txt</c>.</summary>
internal static partial class ParityPattern
{
    /// <summary>Whether text is a pattern itself, as in <c>44 43 41x2 38x96</c>, and not the name of a file.</summary>
    public static bool IsInline(string text) => Inline().IsMatch(text);

    public static int[] FromFile(string text, string path, int packets, int columns)
    {
        var lines = NumberLines.OfList(text, path, "b", "byte", "bytes", "packet", "packets");
        IEnumerable<int> Counts()
        {
            while (!lines.IsAtEnd)
            {
                foreach (int count in lines.Take("the parity counts", 0, packets - 1))
                {
                    yield return count;
                }
            }
        }

        return Checked(Counts(), packets, columns, lines.Error);
    }

    public static int[] FromInline(string text, string key, int packets, int columns) =>
        Checked(
            from Match run in Run().Matches(text)
            from count in Enumerable.Repeat(
                int.Parse(run.Groups[1].Value, null),
                run.Groups[2].Success ? int.Parse(run.Groups[2].Value, null) : 1
            )
            select count,
            packets,
            columns,
            problem => new InvalidInputException($"{key}: {problem}")
        );

    // The counts are drawn one at a time, so that a file's complaint names the line of the one at fault.
    private static int[] Checked(IEnumerable<int> counts, int packets, int columns, Func<string, InvalidInputException> error)
    {
        List<int> parity = [];
        foreach (int count in counts)
        {
            string? problem =
                parity.Count == columns ? $"there are more than {columns} parity counts, but ulp.packet-bytes is {columns}"
                : count >= packets ? $"a parity count must be under ulp.packets, which is {packets}, not {count}"
                : parity is [.., var last] && count > last
                    ? $"the parity rises from {last} to {count} at column {parity.Count + 1}; it must never rise"
                : null;
            parity.Add(problem is null ? count : throw error(problem));
        }

        return parity.Count == columns
            ? [.. parity]
            : throw error($"the parity counts end after {parity.Count}, but ulp.packet-bytes is {columns}");
    }

    [GeneratedRegex("^[0-9]{1,9}(x[0-9]{1,9})?([ ,]+[0-9]{1,9}(x[0-9]{1,9})?)*$")]
    private static partial Regex Inline();

    [GeneratedRegex("([0-9]+)(?:x([0-9]+))?")]
    private static partial Regex Run();
}
