using System.Net;

namespace Jscd.Studies.Results;

/// <summary>Rows of text, for a terminal, a page or a spreadsheet. The first columns label a row, and the rest hold figures.</summary>
internal sealed record TextTable(string[] Headings, IReadOnlyList<string[]> Rows, int LabelColumns = 1)
{
    public string ToHtml()
    {
        string Cell(string tag, string text, int column) =>
            $"<{tag}{(column < LabelColumns ? " class=\"label\"" : "")}>{WebUtility.HtmlEncode(text)}</{tag}>";
        string Row(string tag, string[] cells) => $"<tr>{string.Concat(cells.Select((text, column) => Cell(tag, text, column)))}</tr>\n";
        return $"<div class=\"scroll\"><table>\n{Row("th", Headings)}{string.Concat(Rows.Select(row => Row("td", row)))}</table></div>";
    }

    public string ToCsv(bool withHeadings = true) =>
        string.Concat(Rows.Prepend(Headings).Skip(withHeadings ? 0 : 1).Select(row => $"{string.Join(',', row.Select(CsvField))}\n"));

    private static string CsvField(string text)
    {
        // A spreadsheet would run text that starts like a formula.
        text = text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] && !double.TryParse(text, out _) ? $"'{text}" : text;
        return text.AsSpan().ContainsAny(",\"\r\n") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
