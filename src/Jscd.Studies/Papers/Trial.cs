using Jscd.Actors;
using Jscd.Actors.Measurement;
using Jscd.Scenarios;
using Jscd.Scenarios.Schemes;
using Jscd.Studies.Results;
using Jscd.Studies.Sweeps;

namespace Jscd.Studies.Papers;

/// <summary>One of a paper's settings, decoded four ways from the same codestream and the same noise.</summary>
internal sealed class Trial
{
    public const string Explanation =
        "\"Ideal\" and \"Real\" are the paper's rule with a detector that never errs, which is a bound, and with the real check. "
        + "\"Default\" is our revocable rule on the spread layout, with the real check.";

    private static readonly string[] RuleNames = ["Ideal (bound)", "Real", "Default"];

    private readonly PointResult _ideal;
    private readonly Contender[] _withFeedback;

    private Trial(PointResult[] points)
    {
        _ideal = points[0];
        ReceiverScore[] baseline = [.. _ideal.Run.Frames.Select(frame => frame.Separate!)];
        static double GainDb(ReceiverScore one, ReceiverScore other) => Fidelity.GainDb(one.Fidelity!.PsnrDb, other.Fidelity!.PsnrDb);
        Contender Of(ReceiverSummary summary, ReceiverScore[] frames) =>
            new(summary, frames, [.. frames.Zip(baseline, (one, other) => GainDb(one, other))]);
        Separate = Of(_ideal.Summary.Separate!, baseline);
        _withFeedback = [.. points.Select(point => Of(point.Summary.Joint, [.. point.Run.Frames.Select(frame => frame.Joint)]))];
    }

    public Contender Separate { get; }

    public double EbN0Db => Get(Keys.EbN0Db);

    public double? CleanPsnrDb => _ideal.Summary.CleanPsnrDb;

    /// <summary>The weight of the paper's rule.</summary>
    public double Weight => LdpcSetup.WeightOf(_ideal.Point.Scenario, _ideal.Run.Description.Channel);

    /// <summary>The baseline is the same for all three rules, so only the first runs it.</summary>
    public static IEnumerable<SweepPoint> PointsFor(SweepPoint setting)
    {
        SweepPoint Variant(Scenario rules, string detector, string compare) =>
            new SweepPoint(setting.Scenario.With(Keys.Compare.Name, compare), setting.Settings)
                .With(Keys.Rule.Name, rules[Keys.Rule.Name])
                .With(LdpcKeys.Layout.Name, rules[LdpcKeys.Layout.Name])
                .With(Keys.Detector.Name, detector);
        return
        [
            Variant(setting.Scenario, "ideal", "on"),
            Variant(setting.Scenario, "real", "off"),
            Variant(Scenario.Default, "real", "off"),
        ];
    }

    public static Trial[] Group(PointResult[] results) => [.. results.Chunk(RuleNames.Length).Select(points => new Trial(points))];

    /// <summary>Ends a table with a column for each rule with feedback.</summary>
    public static TextTable WithRules(TableBuilder<Trial> table, Func<Trial, Contender, string> cell)
    {
        foreach ((int rule, string name) in RuleNames.Index())
        {
            table.Column(name, trial => cell(trial, trial._withFeedback[rule]));
        }

        return table.Build();
    }

    /// <summary>
    /// A curve for each rule with feedback, in the same colour in every chart. It is given how to pick that rule from a trial.
    /// </summary>
    public static IEnumerable<Curve> RuleCurves(Func<Func<Trial, Contender>, IEnumerable<Mark>> marks) =>
        RuleNames.Select(
            (name, rule) => new Curve(name, [.. marks(trial => trial._withFeedback[rule])], Colour: RuleNames.Length - 1 - rule)
        );

    /// <summary>The same, after the baseline's.</summary>
    public static IEnumerable<Curve> AllCurves(Func<Func<Trial, Contender>, IEnumerable<Mark>> marks) =>
        RuleCurves(marks).Prepend(new Curve("No feedback", [.. marks(trial => trial.Separate)], Colour: RuleNames.Length, IsDashed: true));

    public T Get<T>(ScenarioKey<T> key) => _ideal.Point.Scenario.Get(key);
}
