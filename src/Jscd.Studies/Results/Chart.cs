using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Jscd.Studies.Results;

/// <summary>A point with its interval. On a logarithmic axis, a point at 0 is drawn as its upper bound.</summary>
internal readonly record struct Mark(double X, double Y, double? Low = null, double? High = null)
{
    public static Mark Around(double x, double mean, double? halfWidth) => new(x, mean, mean - halfWidth, mean + halfWidth);

    public static Mark[] ByIteration(double[] values) => [.. values.Select((value, index) => new Mark(index + 1, value))];
}

/// <summary>A named line. Curves of one colour belong together, and the dashed one is the baseline.</summary>
internal sealed record Curve(string Name, IReadOnlyList<Mark> Marks, int Colour, bool IsDashed = false)
{
    /// <summary>The colour of a bound, or of a paper's own figures.</summary>
    public const int Black = -1;
}

/// <summary>A line chart, drawn as SVG.</summary>
internal sealed record Chart(string Title, string XTitle, string YTitle, IReadOnlyList<Curve> Curves)
{
    private const int MostMarkers = 30;

    // Okabe and Ito's colours, which colour-blind readers can tell apart.
    private static readonly OxyColor[] Colours = [.. "#0072B2 #D55E00 #009E73 #CC79A7 #E69F00 #56B4E9".Split(' ').Select(OxyColor.Parse)];
    private static readonly MarkerType[] Markers = [MarkerType.Circle, MarkerType.Square, MarkerType.Diamond];

    public bool IsLogarithmic { get; init; }

    /// <summary>For a chart whose ratios matter.</summary>
    public bool StartsAtZero { get; init; }

    /// <summary>Names for x = 0, 1, 2 and so on, when x is not a number.</summary>
    public string[]? Categories { get; init; }

    public string ToSvg()
    {
        var model = new PlotModel
        {
            Background = OxyColors.White,
            DefaultFont = "Helvetica, Arial, sans-serif",
            DefaultFontSize = 13,
        };
        Axis across = Categories is null
            ? new LinearAxis()
            : new CategoryAxis
            {
                ItemsSource = Categories,
                IsTickCentered = true,
                Maximum = Categories.Length - 0.5,
            };
        model.Axes.Add(Styled(across, AxisPosition.Bottom, XTitle));
        model.Axes.Add(
            Styled(
                IsLogarithmic
                    ? new LogarithmicAxis { StringFormat = "0.##e+0" }
                    : new LinearAxis { IntervalLength = 40, Minimum = StartsAtZero ? 0 : double.NaN },
                AxisPosition.Left,
                YTitle
            )
        );
        model.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.BottomLeft,
                LegendOrientation = LegendOrientation.Horizontal,
                LegendSymbolLength = 28,
                LegendItemSpacing = 40,
                LegendLineSpacing = 4,
            }
        );
        foreach (Series series in Curves.Where(curve => curve.Marks.Count > 0).SelectMany(Draw))
        {
            model.Series.Add(series);
        }

        return SvgExporter.ExportToString(model, 720, 420 + (12 * Curves.Count), isDocument: false, new RoomyMeasurer());
    }

    private static Axis Styled(Axis axis, AxisPosition position, string title)
    {
        (axis.Position, axis.Title, axis.MajorGridlineStyle, axis.MajorGridlineColor) = (
            position,
            title,
            LineStyle.Solid,
            OxyColor.FromRgb(228, 232, 237)
        );
        (axis.MinimumPadding, axis.MaximumPadding, axis.AxisTitleDistance) = (0.03, 0.03, 10);
        return axis;
    }

    private IEnumerable<Series> Draw(Curve curve)
    {
        OxyColor colour = curve.Colour == Curve.Black ? OxyColors.Black : Colours[curve.Colour % Colours.Length];
        var line = new LineSeries
        {
            Title = curve.Name,
            Color = colour,
            LineStyle = curve.IsDashed ? LineStyle.Dash : LineStyle.Solid,
            MarkerStroke = colour,
        };
        line.MarkerFill = curve.IsDashed ? OxyColors.White : colour;
        line.MarkerType =
            curve.Marks.Count > MostMarkers ? MarkerType.None : Markers[Math.Max(0, curve.Colour) / Colours.Length % Markers.Length];
        var intervals = new LineSeries { Color = colour, StrokeThickness = 1 };
        var bounds = new ScatterSeries
        {
            MarkerType = MarkerType.Custom,
            MarkerOutline = [new(-1, -0.8), new(1, -0.8), new(0, 1)],
            MarkerFill = line.MarkerFill,
            MarkerStroke = colour,
        };
        foreach (Mark mark in curve.Marks)
        {
            bool isBound = IsLogarithmic && mark.Y <= 0;
            line.Points.Add(isBound ? DataPoint.Undefined : new DataPoint(mark.X, mark.Y));
            if (mark is { Low: { } low, High: { } high })
            {
                bounds.Points.AddRange(isBound ? [new ScatterPoint(mark.X, high)] : []);
                intervals.Points.AddRange(isBound ? [] : [new DataPoint(mark.X, low), new DataPoint(mark.X, high), DataPoint.Undefined]);
            }
        }

        return [intervals, line, bounds];
    }

    /// <summary>OxyPlot measures text in a narrower font than viewers draw it in, and would clip the legend.</summary>
    private sealed class RoomyMeasurer() : PdfRenderContext(1, 1, OxyColors.White)
    {
        private const double Allowance = 1.35;

        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            base.MeasureText(text, fontFamily, fontSize * Allowance, fontWeight);
    }
}
