using System.Text;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Jscd.Cli.Reports;

/// <summary>A named line. Curves of one colour belong together, and the dashed one is the baseline.</summary>
internal sealed record Curve(string Name, IReadOnlyList<(double X, double Y)> Points, int Colour, bool IsDashed = false);

/// <summary>A line chart, drawn as SVG.</summary>
internal sealed record Chart(string Title, string XTitle, string YTitle, IReadOnlyList<Curve> Curves)
{
    // Okabe and Ito's colours, which colour-blind readers can tell apart.
    private static readonly OxyColor[] Colours = [.. "#0072B2 #D55E00 #009E73 #CC79A7 #E69F00 #56B4E9 #000000".Split(' ').Select(OxyColor.Parse)];

    public (string Markup, string Caption) AsFigure() => (HtmlPage.Image("image/svg+xml", Encoding.UTF8.GetBytes(ToSvg()), Title), Title);

    public string ToSvg()
    {
        var model = new PlotModel { Background = OxyColors.White, DefaultFont = "Helvetica, Arial, sans-serif", DefaultFontSize = 13 };
        model.Axes.Add(Styled(new LinearAxis { Position = AxisPosition.Bottom, Title = XTitle }));
        model.Axes.Add(Styled(new LinearAxis { Position = AxisPosition.Left, Title = YTitle }));
        model.Legends.Add(new Legend { LegendPlacement = LegendPlacement.Outside, LegendPosition = LegendPosition.BottomLeft, LegendOrientation = LegendOrientation.Horizontal });
        foreach (Curve curve in Curves.Where(curve => curve.Points.Count > 0))
        {
            OxyColor colour = Colours[curve.Colour % Colours.Length];
            var line = new LineSeries { Title = curve.Name, Color = colour, LineStyle = curve.IsDashed ? LineStyle.Dash : LineStyle.Solid, MarkerFill = colour };
            line.MarkerType = curve.Points.Count == 1 ? MarkerType.Circle : MarkerType.None;
            line.Points.AddRange(curve.Points.Select(point => new DataPoint(point.X, point.Y)));
            model.Series.Add(line);
        }

        return SvgExporter.ExportToString(model, 720, 440, isDocument: false);
    }

    private static Axis Styled(Axis axis)
    {
        (axis.MajorGridlineStyle, axis.MajorGridlineColor) = (LineStyle.Solid, OxyColor.FromRgb(228, 232, 237));
        (axis.MinimumPadding, axis.MaximumPadding, axis.AxisTitleDistance) = (0.03, 0.03, 10);
        return axis;
    }
}
