using System.Text;
using Jscd.Schemes;

namespace Jscd.Cli.Reports;

/// <summary>Draws a frame's matrices of packets side by side, coloured by what became of each column.</summary>
internal static class MatrixMap
{
    public const string Key =
        "Each row is a packet, and each column a Reed-Solomon codeword, with its parity at the foot in a paler shade. Dark rows were lost. "
        + "Green columns were decoded, blue ones were guessed and verified, and orange ones were lost.";

    private const int MostMatrices = 8;
    private const double Width = 600;
    private const double Height = 510;
    private const double Gap = 10;

    public static Figure Draw(string receiver, MatrixOutcome[] matrices)
    {
        int drawn = Math.Min(matrices.Length, MostMatrices);
        double pitch = (Width + Gap) / drawn;
        var svg = new StringBuilder(
            $"<svg role=\"img\" aria-label=\"Matrices of packets\" viewBox=\"0 0 {Width} {Height}\" shape-rendering=\"crispEdges\">"
        );
        foreach ((int number, MatrixOutcome matrix) in matrices.Take(drawn).Index())
        {
            int columns = matrix.Columns.Length;
            svg.Append(
                null,
                $"<g transform=\"translate({number * pitch:0.###}) scale({(pitch - Gap) / columns:0.#####} {Height / matrix.Rows:0.#####})\">"
            );
            foreach ((int column, ColumnFate fate) in matrix.Columns.Index())
            {
                (string data, string parity) = fate switch
                {
                    ColumnFate.Decoded => ("#6cc39a", "#d3eddf"),
                    ColumnFate.Guessed => ("#56a8e0", "#cfe6f6"),
                    _ => ("#f29a52", "#fbe0c9"),
                };
                int dataRows = matrix.Rows - matrix.Parity[column];
                svg.Append(Rectangle(column, 0, 1, dataRows, data)).Append(Rectangle(column, dataRows, 1, matrix.Parity[column], parity));
            }

            svg.AppendJoin("", matrix.LostRows.Select(row => Rectangle(0, row, columns, 1, "#1c2430b0"))).Append("</g>");
        }

        int Count(ColumnFate fate) => matrices.Sum(matrix => matrix.Columns.Count(found => found == fate));
        return Figure.OfMarkup(
            $"{svg}</svg>",
            $"{receiver}: {matrices.Sum(matrix => matrix.LostRows.Length)} of {matrices.Sum(matrix => matrix.Rows)} packets lost; "
                + $"{Count(ColumnFate.Decoded)} columns decoded, {Count(ColumnFate.Guessed)} guessed and {Count(ColumnFate.Lost)} lost"
                + (drawn < matrices.Length ? $". The first {drawn} of {matrices.Length} matrices are drawn." : "")
        );
    }

    private static string Rectangle(int x, int y, int width, int height, string fill) =>
        $"<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" fill=\"{fill}\"/>";
}
