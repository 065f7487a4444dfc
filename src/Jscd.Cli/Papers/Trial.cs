using Jscd.Actors;
using Jscd.Actors.Measurement;
using Jscd.Actors.Scenarios;
using Jscd.Actors.Sweeps;
using Jscd.Cli.Output;
using Jscd.Cli.Reports;

namespace Jscd.Cli.Papers;

/// <summary>One receiver's results at one of a paper's settings, with its gain over no feedback in each frame.</summary>
internal sealed record Contender(ReceiverSummary Summary, ReceiverScore[] Frames, double[] GainsDb)
{
    public string Psnr => Figures.WithInterval(Summary.PsnrDb, Summary.PsnrCi95Db);

    public string Gain => Figures.WithInterval(GainsDb.Average(), Confidence.HalfWidth(GainsDb));

    public string Ber => Figures.Rate(Summary.Ber, Summary.BerCi95);
}

/// <summary>One of a paper's settings, decoded four ways from the same codestream and the same noise.</summary>
internal sealed class Trial
{
    public const string Explanation =
        "\"Ideal\" and \"real\" are the paper's rule with a detector that never errs, which is a bound, and with the real check. "
        + "\"Default\" is our revocable rule on the spread layout, with the real check.";

    private readonly PointResult _ideal;

    private Trial(PointResult[] points)
    {
        _ideal = points[0];
        ReceiverScore[] baseline = [.. _ideal.Run.Frames.Select(frame => frame.Separate!)];
        Contender Of(ReceiverSummary summary, ReceiverScore[] frames) => new(summary, frames, [.. frames.Zip(baseline, (one, other) => one.Fidelity!.PsnrDb - other.Fidelity!.PsnrDb)]);
        Separate = Of(_ideal.Summary.Separate!, baseline);
        WithFeedback = [.. points.Select(point => Of(point.Summary.Joint, [.. point.Run.Frames.Select(frame => frame.Joint)]))];
    }

    /// <summary>The names of <see cref="WithFeedback"/>.</summary>
    public static string[] Names { get; } = ["ideal (bound)", "real", "default"];

    public Contender Separate { get; }

    public Contender[] WithFeedback { get; }

    public double? CleanPsnrDb => _ideal.Summary.CleanPsnrDb;

    /// <summary>The weight of the paper's rule.</summary>
    public double Weight => LinkSetup.WeightOf(_ideal.Point.Scenario, _ideal.Run.Link.Channel);

    /// <summary>The baseline is the same for all three, so only the first runs it.</summary>
    public static IEnumerable<SweepPoint> PointsFor(SweepPoint setting)
    {
        SweepPoint Variant(Scenario rules, string detector, string compare) =>
            new SweepPoint(setting.Scenario.With(Keys.Compare.Name, compare), setting.Settings)
                .With(Keys.Rule.Name, rules[Keys.Rule.Name]).With(Keys.Layout.Name, rules[Keys.Layout.Name]).With(Keys.Detector.Name, detector);
        return [Variant(setting.Scenario, "ideal", "on"), Variant(setting.Scenario, "real", "off"), Variant(Scenario.Default, "real", "off")];
    }

    public static Trial[] Group(PointResult[] results) => [.. results.Chunk(Names.Length).Select(points => new Trial(points))];

    public static IEnumerable<string> Headings() => Names.Select(name => $"{char.ToUpperInvariant(name[0])}{name[1..]}");

    /// <summary>A curve for each rule with feedback, in the same colour in every chart.</summary>
    public static IEnumerable<Curve> Curves(Func<int, IEnumerable<Mark>> marksOfRule) => Names.Select((name, rule) => new Curve(name, [.. marksOfRule(rule)], Colour: 2 - rule));

    public static Curve Baseline(IEnumerable<Mark> marks) => new("no feedback", [.. marks], Colour: 3, IsDashed: true);

    public T Get<T>(ScenarioKey<T> key) => _ideal.Point.Scenario.Get(key);
}
