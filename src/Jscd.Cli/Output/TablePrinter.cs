using Jscd.Studies.Results;
using Spectre.Console;

namespace Jscd.Cli.Output;

internal static class TablePrinter
{
    public static void Print(this TextTable text, TextWriter writer)
    {
        Table table = new Table().Border(TableBorder.Markdown);
        foreach ((int column, string heading) in text.Headings.Index())
        {
            table.AddColumn(
                new TableColumn(new Text(heading)) { Alignment = column < text.LabelColumns ? Justify.Left : Justify.Right, NoWrap = true }
            );
        }

        foreach (string[] row in text.Rows)
        {
            table.AddRow(row.Select(cell => new Text(cell)));
        }

        // A wrapped figure is easy to misread, so a narrow terminal gets long lines instead.
        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(writer),
                Ansi = AnsiSupport.No,
                Enrichment = { UseDefaultEnrichers = false },
            }
        );
        console.Profile.Width = 10_000;
        console.Write(table);
    }
}
