using Jscd.Actors;
using Jscd.Actors.Scenarios;
using Jscd.Actors.Sweeps;
using Jscd.Cli.Output;
using Jscd.Schemes.Ldpc;
using Jscd.Schemes.Ldpc.Feedback;
using static Jscd.Cli.Output.Figures;

namespace Jscd.Cli.Reports;

/// <summary>The tables and curves of a sweep. One key runs along x, and each combination of the others is a curve.</summary>
internal sealed class SweepFindings
{
    private const string GainChart = "gain";
    private const string WeightsFile = "weights.conf";

    private static readonly Dictionary<string, string> ChannelAxes = new()
    {
        [Keys.EbN0Db.Name] = "Eb/N0 (dB)",
        [Keys.EsN0Db.Name] = "Es/N0 (dB)",
        [Keys.Loss.Name] = "Bit flip probability",
    };

    private readonly SweepAxis[] _axes;
    private readonly PointResult[] _results;
    private readonly Func<PointResult, double?> _capacityBound;
    private readonly SweepAxis _across;

    public SweepFindings(SweepAxis[] axes, PointResult[] results, Func<PointResult, double?> capacityBound)
    {
        (_axes, _results, _capacityBound) = (axes, results, capacityBound);
        _across = axes.OrderBy(axis => (axis.Values.Length > 1, ChannelAxes.ContainsKey(axis.Key), IsNumeric(axis))).Last();
    }

    public static string[] OptionalFiles => [$"{GainChart}.svg", WeightsFile];

    public Findings Describe()
    {
        List<Section> sections = [new("Curves") { Text = "Bars are 95% intervals. A triangle is the upper bound of a point with no errors.", Charts = [.. Charts()] }];
        sections.Add(new Section("Points") { Table = Table() });
        if (BestWeights() is { } weights)
        {
            sections.Add(new Section($"The best weight at each Eb/N0, saved as {WeightsFile}")
            {
                Table = new TextTable(["Eb/N0, dB", "Weight"], [.. weights.Entries.Select(entry => (string[])[Fixed(entry.EbN0Db), $"{entry.Weight}"])]),
                File = (WeightsFile, $"jscd.feedback {{\n  rule = adaptive\n  weight = auto\n  weight-table = \"{weights}\"\n}}\n"),
            });
        }

        return new Findings($"A sweep of {string.Join(" and ", _axes.Select(axis => axis.Key))}", ["Intervals are 95%. That of the gain is paired, frame by frame."], [.. Notes()], sections);
    }

    private static bool IsNumeric(SweepAxis axis) => axis.Values.All(value => double.TryParse(value, out double number) && double.IsFinite(number));

    private static string ValueOf(PointResult point, SweepAxis axis) => point.Point.Settings.First(setting => setting.Key == axis.Key).Value;

    private IEnumerable<string> Notes()
    {
        if (_results.Any(point => point.Summary.Feedback.IsBound))
        {
            yield return "Points marked as a bound have the ideal detector, which saw what was sent. No receiver can do that.";
        }

        if (_results.Any(point => point.Summary.Frames.Dropped > 0))
        {
            yield return "Some frames lost their headers. Each is scored as the picture before it, which flatters a repeated still.";
        }

        if (_results.Count(point => point.StoppedBy != StopReason.Interrupted) < _axes.Aggregate(1, (points, axis) => points * axis.Values.Length))
        {
            yield return "The sweep was interrupted, so points are missing or short of frames. The same command finishes it.";
        }
    }

    private TextTable Table()
    {
        (string Heading, Func<PointResult, string> Cell)[] columns =
        [
            ("Eb/N0, dB", point => Fixed(point.Summary.Channel.EbN0Db)),
            ("Es/N0, dB", point => Fixed(point.Summary.Channel.EsN0Db)),
            ("Uses", point => Fixed(point.Summary.Channel.UsesPerFrame, 0)),
            ("Frames", point => $"{point.Summary.Frames.Sent}"),
            ("Dropped", point => point.Summary.Frames.Dropped == 0 ? Missing : $"{point.Summary.Frames.Dropped}"),
            ("Separate, dB", point => WithInterval(point.Summary.Separate?.PsnrDb, point.Summary.Separate?.PsnrCi95Db)),
            ("Joint, dB", point => WithInterval(point.Summary.Joint.PsnrDb, point.Summary.Joint.PsnrCi95Db) + (point.Summary.Feedback.IsBound ? " (bound)" : "")),
            ("Gain, dB", point => WithInterval(point.Summary.Gain?.PsnrDb, point.Summary.Gain?.PsnrCi95Db)),
            ("At capacity, dB", point => Fixed(_capacityBound(point))),
            ("Separate BER", point => Rate(point.Summary.Separate?.Ber, point.Summary.Separate?.BerCi95)),
            ("Joint BER", point => Rate(point.Summary.Joint.Ber, point.Summary.Joint.BerCi95)),
        ];
        string[] repeated = [.. _axes.Select(axis => ChannelAxes.GetValueOrDefault(axis.Key, "").Replace(" (dB)", ", dB", StringComparison.Ordinal))];
        columns = [.. columns.Where(column => !repeated.Contains(column.Heading) && _results.Any(point => column.Cell(point) != Missing))];
        return new TextTable(
            [.. _axes.Select(axis => axis.Key), .. columns.Select(column => column.Heading)],
            [.. _results.Select(point => (string[])[.. _axes.Select(axis => ValueOf(point, axis)), .. columns.Select(column => column.Cell(point))])],
            _axes.Length);
    }

    private IEnumerable<(string, Chart)> Charts()
    {
        Curve[] bounds = [.. Series(withDetector: false).Select(points => new Curve("JPEG 2000 at capacity", Marks(points, (x, point) => _capacityBound(point) is { } psnr ? new Mark(x, psnr) : null), Curve.Black))];

        // Where the curves have different bounds, the table has them.
        bool shareBound = bounds.All(bound => bound.Marks.SequenceEqual(bounds[0].Marks));
        yield return ("psnr", Draw("Mean PSNR", "PSNR (dB)", [.. Both((x, receiver) => Mark.Around(x, receiver.PsnrDb!.Value, receiver.PsnrCi95Db)), .. bounds.Take(shareBound ? 1 : 0)]));
        if (_results.Any(point => point.Summary.Gain is not null))
        {
            Mark? Gain(double x, PointResult point) => point.Summary.Gain is { } gain ? Mark.Around(x, gain.PsnrDb, gain.PsnrCi95Db) : null;
            yield return (GainChart, Draw("Joint less separate, frame by frame", "Gain (dB)", [.. Series().Select((points, colour) => new Curve(Label("gain", points.Key), Marks(points, Gain), colour))]));
        }

        yield return ("ber", Draw("Wrong bits of pass data", "Bit error rate", Both((x, receiver) => new Mark(x, receiver.Ber!.Value, receiver.BerCi95![0], receiver.BerCi95[1]))) with { IsLogarithmic = true });
        yield return ("iterations", Draw("Mean iterations of a codeword", "Iterations", Both((x, receiver) => new Mark(x, receiver.Iterations))));
    }

    private static string Label(string what, string series) => series.Length == 0 ? what : $"{what}, {series}";

    private IEnumerable<IGrouping<string, PointResult>> Series(bool withDetector = true) => _results.GroupBy(point => string.Join(
        ", ",
        _axes.Where(axis => axis != _across && axis.Values.Length > 1)
            .Select(axis => IsNumeric(axis) || ValueOf(point, axis).Length < 4 ? $"{axis.Key.Split('.')[^1]} {ValueOf(point, axis)}" : Path.GetFileName(ValueOf(point, axis)))
            .Concat(withDetector && point.Summary.Feedback.IsBound ? ["ideal detector (joint is a bound)"] : [])));

    private Curve[] Both(Func<double, ReceiverSummary, Mark> mark) =>
    [
        .. Series().SelectMany((points, colour) => (Curve[])
        [
            new(Label("joint", points.Key), Marks(points, (x, point) => mark(x, point.Summary.Joint)), colour),
            new(Label("separate", points.Key), Marks(points, (x, point) => point.Summary.Separate is { } separate ? mark(x, separate) : null), colour, IsDashed: true),
        ]),
    ];

    private Mark[] Marks(IEnumerable<PointResult> points, Func<double, PointResult, Mark?> mark) =>
    [
        .. points.Select(point => mark(IsNumeric(_across) ? double.Parse(ValueOf(point, _across), null) : Array.IndexOf(_across.Values, ValueOf(point, _across)), point))
            .OfType<Mark>().OrderBy(found => found.X),
    ];

    private Chart Draw(string title, string yTitle, Curve[] curves) =>
        new(title, ChannelAxes.GetValueOrDefault(_across.Key, _across.Key), yTitle, curves) { Categories = IsNumeric(_across) ? null : [.. _across.Values.Select(value => Path.GetFileName(value))] };

    // Only when the weight and the channel's quality are all that varies. Of weights that tie, the one with the fewest iterations wins.
    private WeightTable? BestWeights()
    {
        bool isWeightStudy = _axes.Any(axis => axis.Key == Keys.Weight.Name)
            && _axes.All(axis => axis.Key == Keys.Weight.Name || ChannelAxes.ContainsKey(axis.Key) || axis.Values.Length == 1)
            && _results.All(point => point.Point.Scenario.Get(Keys.Rule) == FeedbackRule.Adaptive);
        return !isWeightStudy ? null : new WeightTable(
        [
            .. from point in _results
               group point by point.Summary.Channel.EbN0Db into points
               orderby points.Key
               let best = points.MaxBy(point => (point.Summary.Joint.PsnrDb, -point.Summary.Joint.Iterations))
               select (points.Key, LinkSetup.WeightOf(best.Point.Scenario, best.Run.Link.Channel)),
        ]);
    }
}
