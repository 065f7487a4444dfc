using System.Text.RegularExpressions;

namespace Jscd.Core;

/// <summary>The <c>#</c> comments of the formats that are read line by line.</summary>
internal static partial class Comments
{
    /// <summary>A spreadsheet's error value stays, for the parser to refuse. As a comment, it would drop its row without a word.</summary>
    public static string Strip(string line) =>
        line.IndexOf('#', StringComparison.Ordinal) is >= 0 and var start && !SpreadsheetError().IsMatch(line.AsSpan(start))
            ? line[..start]
            : line;

    [GeneratedRegex(@"^#(N/A|NV|NAME\?|(DIV/0|VALUE|REF|NUM|NULL|SPILL|WERT|BEZUG|ZAHL)!|#{3,}(?=[,;]))\s*([,;\t""]|$)")]
    private static partial Regex SpreadsheetError();
}
