namespace Jscd.Studies.Results;

/// <summary>Makes a table column by column, so that each heading stands beside what fills it. Labels come first.</summary>
internal sealed class TableBuilder<TRow>(IReadOnlyList<TRow> rows)
{
    private readonly List<(string Heading, string[] Cells)> _columns = [];
    private int _labelColumns;

    public TableBuilder<TRow> Label(string heading, Func<TRow, object?> cell)
    {
        _labelColumns++;
        return Column(heading, cell);
    }

    public TableBuilder<TRow> Column(string heading, Func<TRow, object?> cell)
    {
        _columns.Add((heading, [.. rows.Select(row => $"{cell(row)}")]));
        return this;
    }

    /// <summary>A column that is left out when no row has a figure for it.</summary>
    public TableBuilder<TRow> ColumnIfAny(string heading, Func<TRow, string> cell) =>
        rows.Any(row => cell(row) != Figures.Missing) ? Column(heading, cell) : this;

    public TextTable Build()
    {
        string[] Row(int index) => [.. _columns.Select(column => column.Cells[index])];
        return new TextTable(
            [.. _columns.Select(column => column.Heading)],
            [.. Enumerable.Range(0, rows.Count).Select(Row)],
            _labelColumns
        );
    }
}
