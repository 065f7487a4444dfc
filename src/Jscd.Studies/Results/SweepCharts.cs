using Jscd.Actors;
using Jscd.Scenarios;
using Jscd.Studies.Sweeps;

namespace Jscd.Studies.Results;

/// <summary>The curves of a sweep. One key runs along x, and each combination of the others is a curve.</summary>
internal sealed class SweepCharts
{
    public const string GainChart = "gain";
    public const string SymbolsChart = "symbols";

    // A value as short as "on" says nothing without its key.
    private const int ShortestTellingValue = 4;

    private static readonly Dictionary<string, string> ChannelTitles = new()
    {
        [Keys.EbN0Db.Name] = "Eb/N0 (dB)",
        [Keys.EsN0Db.Name] = "Es/N0 (dB)",
        [Keys.Loss.Name] = "Probability of a loss or a flip",
        [Keys.LostPackets.Name] = "Packets lost",
    };

    private readonly SweepAxis _across;
    private readonly IGrouping<string, PointResult>[] _series;
    private readonly Chart? _protection;
    private readonly bool _showsPublished;

    public SweepCharts(SweepAxis[] axes, PointResult[] points)
    {
        _across = Across(axes);
        _showsPublished = KodakCurves.AreShown(axes, points);
        SweepAxis[] others = [.. axes.Where(axis => axis != _across && axis.Values.Length > 1)];
        _series = [.. points.GroupBy(point => SeriesOf(point, others))];
        _protection = ProtectionChart.Of(axes, points);
    }

    /// <summary>The axis that runs along x.</summary>
    public static SweepAxis Across(SweepAxis[] axes) =>
        axes.OrderBy(axis => (axis.Values.Length > 1, IsChannelQuality(axis), IsNumeric(axis))).Last();

    public static bool IsChannelQuality(SweepAxis axis) => ChannelTitles.ContainsKey(axis.Key);

    public IEnumerable<(string Name, Chart Chart)> All()
    {
        if (_protection is not null)
        {
            yield return (ProtectionChart.Name, _protection);
        }

        IEnumerable<Curve> psnr = Receivers((x, receiver) => Mark.Around(x, receiver.PsnrDb!.Value, receiver.PsnrCi95Db));
        yield return ("psnr", Draw("Mean PSNR", "PSNR (dB)", (_showsPublished ? BesidePublished() : psnr).Concat(SharedCapacityBound())));

        IEnumerable<Curve> pooled = Receivers((x, receiver) => new Mark(x, receiver.PooledPsnrDb!.Value));
        yield return ("pooled-psnr", Draw("PSNR of the pooled error", "PSNR (dB)", pooled));

        static Mark? Gain(double x, PointResult point) =>
            point.Summary.Gain is { PsnrDb: not double.NaN } gain ? Mark.Around(x, gain.PsnrDb, gain.PsnrCi95Db) : null;
        Curve[] gains = [.. _series.Select((series, colour) => new Curve($"gain{series.Key}", Marks(series, Gain), colour))];
        if (gains.Any(curve => curve.Marks.Count > 0))
        {
            yield return (GainChart, Draw("Joint less separate, frame by frame", "Gain (dB)", gains));
        }

        IEnumerable<Curve> ber = Receivers(
            (x, receiver) => receiver is { Ber: { } rate, BerCi95: { } ends } ? new Mark(x, rate, ends[0], ends[1]) : null
        );
        yield return ("ber", Draw("Wrong bits of pass data", "Bit error rate", ber) with { IsLogarithmic = true });

        IEnumerable<Curve> latencies = Receivers((x, receiver) => receiver.LatencyMs.P50 is >= 0 and var ms ? new Mark(x, ms) : null);
        yield return ("latency", Draw("Median latency of the frames that were shown", "Latency (ms)", latencies));

        if (_series.SelectMany(series => series).Any(point => point.Run.Description.Timing.Retransmit.Rounds > 0))
        {
            IEnumerable<Curve> symbols = Receivers((x, receiver) => new Mark(x, 1 + receiver.Retransmitted));
            yield return (SymbolsChart, Draw("Symbols sent, with retransmissions", "Over the first transmission's", symbols));
        }

        // Where every frame lost its headers, no codeword was decoded.
        IEnumerable<Curve> iterations = Receivers((x, receiver) => receiver.Iterations > 0 ? new Mark(x, receiver.Iterations) : null);
        yield return ("iterations", Draw("Mean iterations of a codeword", "Iterations", iterations));
    }

    private static bool IsNumeric(SweepAxis axis) => axis.Values.All(value => double.IsFinite(NumberOf(value)));

    private static bool IsDuration(SweepAxis axis) =>
        axis.Values.All(value => Quantities.Duration.TryParse(value).IsValid && !double.TryParse(value, out _));

    private static double NumberOf(string value) =>
        double.TryParse(value, out double number) ? number
        : Quantities.Duration.TryParse(value) is (true, var ms) ? ms
        : double.NaN;

    // What follows "joint" or "separate" in the legend.
    private static string SeriesOf(PointResult point, SweepAxis[] axes)
    {
        string Describe(SweepAxis axis, string value) =>
            IsNumeric(axis) || (value.Length < ShortestTellingValue && axis.Key != Keys.Scheme.Name)
                ? $", {axis.Key.Split('.')[^1]} {value}"
                : $", {Path.GetFileName(value)}";
        string bound = point.Summary.Feedback.IsBound ? " (with the ideal detector, joint is a bound)" : "";
        return string.Concat(axes.Select(axis => Describe(axis, point.Point.ValueOf(axis)))) + bound;
    }

    // All are means over the same pictures, so intervals that are mostly how those differ would say nothing of the gaps.
    private IEnumerable<Curve> BesidePublished()
    {
        static bool IsOneReceiver(PointResult point) => point.Summary.Separate?.PsnrDb == point.Summary.Joint.PsnrDb;
        bool jointAddsNothing = _series.SelectMany(series => series).All(IsOneReceiver);
        return Receivers((x, receiver) => new Mark(x, receiver.PsnrDb!.Value))
            .Where(curve => curve.IsDashed || !jointAddsNothing)
            .Select(curve => curve with { Name = $"ours, {curve.Name}" })
            .Concat(KodakCurves.Curves(firstColour: _series.Length));
    }

    // Where the curves have different bounds, only the table has them.
    private IEnumerable<Curve> SharedCapacityBound()
    {
        static Mark? Bound(double x, PointResult point) => point.CapacityBoundPsnrDb is { } psnrDb ? new Mark(x, psnrDb) : null;
        Mark[] marks = [.. Marks(_series.SelectMany(series => series), Bound).Distinct()];
        return marks.DistinctBy(mark => mark.X).Count() == marks.Length ? [new Curve("JPEG 2000 at capacity", marks, Curve.Black)] : [];
    }

    private IEnumerable<Curve> Receivers(Func<double, ReceiverSummary, Mark?> mark)
    {
        Mark? Separate(double x, PointResult point) => point.Summary.Separate is { } separate ? mark(x, separate) : null;
        bool hasBaseline = _series.SelectMany(series => series).Any(point => point.Summary.Separate is not null);
        foreach ((int colour, IGrouping<string, PointResult> series) in _series.Index())
        {
            // With only one receiver, the other keys name a curve.
            string name = hasBaseline || !series.Key.StartsWith(", ", StringComparison.Ordinal) ? $"joint{series.Key}" : series.Key[2..];
            yield return new Curve(name, Marks(series, (x, point) => mark(x, point.Summary.Joint)), colour);
            yield return new Curve($"separate{series.Key}", Marks(series, Separate), colour, IsDashed: true);
        }
    }

    private Mark[] Marks(IEnumerable<PointResult> points, Func<double, PointResult, Mark?> mark)
    {
        bool isNumeric = IsNumeric(_across);
        double X(string value) => isNumeric ? NumberOf(value) : Array.IndexOf(_across.Values, value);
        return [.. points.Select(point => mark(X(point.Point.ValueOf(_across)), point)).OfType<Mark>().OrderBy(found => found.X)];
    }

    private Chart Draw(string title, string yTitle, IEnumerable<Curve> curves) =>
        new(
            title,
            ChannelTitles.GetValueOrDefault(_across.Key, IsDuration(_across) ? $"{_across.Key} (ms)" : _across.Key),
            yTitle,
            [.. curves]
        )
        {
            Categories = IsNumeric(_across) ? null : Array.ConvertAll(_across.Values, value => Path.GetFileName(value)),
        };
}
