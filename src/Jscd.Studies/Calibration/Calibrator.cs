using System.Globalization;
using Jscd.Actors;
using Jscd.Actors.Graph;
using Jscd.Fec.Simd;
using Jscd.Scenarios;
using Jscd.Scenarios.Schemes;
using Jscd.Schemes.Ldpc;
using MathNet.Numerics.Statistics;
using Costs = System.Collections.Generic.Dictionary<Jscd.Scenarios.ScenarioKey<double?>, double>;

namespace Jscd.Studies.Calibration;

/// <summary>A link's median work on a frame: as it was timed, and as the fitted rates price it.</summary>
internal sealed record RunFit(string Link, int Frames, double MeasuredMs, double ModelledMs);

/// <summary>A value for every <c>cost</c> key, and how well they fit.</summary>
internal sealed record MachineCosts(Dictionary<string, string> Keys, RunFit[] Links);

/// <summary>Times a scenario, and each scheme's typical links, on the real clock, and finds the rates that match them.</summary>
internal sealed class Calibrator(GraphRunner runner, TimeSpan timeForEach, Action<double> report)
{
    // Where schemes share a rate, the user's own link all but decides it.
    private const double OwnWeight = 20;
    private const int OwnTimeFactor = 3;
    private const int FramesInTheTime = 6;

    // At each end, by how far the first fit misses them. A pause of the machine is no part of a typical frame.
    private const double TrimmedShare = 0.2;

    // A pipeline that keeps fewer of the cores busy is held back by its slowest stage, and so says nothing of them.
    private const double BusyShareOfCores = 0.7;
    private const double FirstGuessRate = 100;

    private static readonly string Lanes = $"{(int)Processor.WidestVectors / (8 * sizeof(float))}";

    // All that would make a step wait, or price it otherwise.
    private static readonly ScenarioKey[] Neutral =
    [
        .. CostKeys.All,
        Keys.Deadline,
        Keys.Overload,
        Keys.Frames,
        Keys.LinkRate,
        Keys.Trace,
        Keys.LinkDelay,
        Keys.LinkJitter,
        Keys.Policy,
        Keys.FeedbackDelay,
        Keys.FeedbackJitter,
        Keys.FeedbackRate,
        Keys.FeedbackLoss,
    ];

    public async Task<MachineCosts> MeasureAsync(Scenario scenario, CancellationToken stop)
    {
        Scenario own = OneAtATime(scenario);
        Scenario[] owns = scenario.Get(Keys.Compare) ? [own.With(Keys.Rule.Name, "none"), own] : [own];
        (string Name, Scenario Scenario)[] links =
        [
            .. TypicalRuns(scenario[Keys.ShareCores.Name]),
            .. owns.Select(link => (NameOfOwn(link), link)),
        ];
        List<TimedRun> timed = [];
        foreach ((_, Scenario link) in links)
        {
            TimeSpan time = timeForEach * (link == own ? OwnTimeFactor : 1);
            timed.Add(await TimedRun.MeasureAsync(runner, link, time, timeForEach / FramesInTheTime, stop).ConfigureAwait(false));
            report(timed.Count / (links.Length + 1.0));
        }

        Scenario crowded = own.With(Keys.FramesInFlight.Name, $"{Math.Max(4, scenario.Get(Keys.FramesInFlight))}");
        TimedRun overloaded = await TimedRun
            .MeasureAsync(runner, crowded, timeForEach * OwnTimeFactor, TimeSpan.Zero, stop)
            .ConfigureAwait(false);
        Costs first = Fit(timed, own);
        Costs msEach = Fit([.. timed.Select(link => Trimmed(link, first))], own, first);
        RunFit[] fits = [.. links.Zip(timed, (link, times) => FitOf(link.Name, times, msEach))];
        double coresPerStage = timed[^1].CoresPerStage;
        return new MachineCosts(KeysOf(msEach, CoresOf(overloaded, msEach, coresPerStage), coresPerStage), fits);
    }

    private static Scenario OneAtATime(Scenario scenario) =>
        Neutral
            .Aggregate(scenario, (sofar, key) => sofar.With(key.Name, Scenario.Default[key.Name]))
            .With(CostKeys.Lanes.Name, Lanes)
            .With(Keys.Clock.Name, "real")
            .With(Keys.Compare.Name, "off")
            .With(Keys.TracedFrames.Name, "0")
            .With(Keys.FramesInFlight.Name, "1");

    private static string NameOfOwn(Scenario link) => link.Get(Keys.Rule) == FeedbackRule.None ? "yours, without feedback" : "yours";

    private static IEnumerable<(string Name, Scenario Scenario)> TypicalRuns(string sharesCores) =>
        from scheme in ISchemeSetup.All
        from link in scheme.TypicalRuns
        let settings = link.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(setting => setting.Split('='))
        let start = Scenario.Default.With(Keys.Scheme.Name, scheme.Name).With(Keys.ShareCores.Name, sharesCores)
        select ($"{scheme.Name} {link}".Trim(), OneAtATime(settings.Aggregate(start, (sofar, pair) => sofar.With(pair[0], pair[1]))));

    // Each link counts the same, however many frames it made.
    private static Costs Fit(List<TimedRun> links, Scenario own, Costs? earlier = null)
    {
        CostSample[] samples =
        [
            .. from link in links
            let weight = (link.Scenario == own ? OwnWeight : 1) / link.Frames.Sum(TookMs)
            from sample in link.Frames.SelectMany(frame => frame)
            select sample with
            {
                Weight = weight,
            },
        ];
        Costs msEach = CostFit.Of(samples, key => 1 / (1000 * (Scenario.Default.Get(key) ?? FirstGuessRate)));
        return msEach.UnionBy(earlier ?? [], cost => cost.Key).ToDictionary();
    }

    private static double TookMs(CostSample[] frame) => frame.Sum(step => step.TookMs);

    private static double PricedMs(CostSample[] frame, Costs msEach) =>
        frame.Where(step => step.Work.All(work => msEach.ContainsKey(work.Rate))).Sum(step => CostFit.PredictedMs(step, msEach));

    private static TimedRun Trimmed(TimedRun link, Costs msEach)
    {
        int atEachEnd = (int)(TrimmedShare * link.Frames.Length);
        CostSample[][] sorted = [.. link.Frames.OrderBy(frame => TookMs(frame) / PricedMs(frame, msEach))];
        return link with { Frames = sorted[atEachEnd..^atEachEnd] };
    }

    private static double CoresOf(TimedRun overloaded, Costs msEach, double coresPerStage)
    {
        double busy = coresPerStage * overloaded.Frames.Sum(frame => PricedMs(frame, msEach)) / overloaded.WallMs;
        return busy < BusyShareOfCores * Environment.ProcessorCount ? Environment.ProcessorCount : Math.Max(1, busy);
    }

    private static Dictionary<string, string> KeysOf(Costs msEach, double cores, double coresPerStage)
    {
        static string Rounded(double value) => $"{double.Parse($"{value:G3}", CultureInfo.InvariantCulture)}";
        Dictionary<string, string> keys = CostKeys.All.ToDictionary(key => key.Name, key => Scenario.Default[key.Name]);
        foreach ((ScenarioKey<double?> key, double ms) in msEach)
        {
            keys[key.Name] = Rounded(Math.Clamp(1 / (1000 * ms), CostKeys.LeastRate, CostKeys.MostRate));
        }

        keys[CostKeys.Lanes.Name] = Lanes;
        keys[CostKeys.Cores.Name] = Rounded(cores);
        keys[CostKeys.CoresPerStage.Name] = Rounded(coresPerStage);
        return keys;
    }

    private static RunFit FitOf(string name, TimedRun link, Costs msEach)
    {
        double modelledMs = link.Frames.Select(frame => PricedMs(frame, msEach)).Median();
        return new RunFit(name, link.Frames.Length, link.Frames.Select(TookMs).Median(), modelledMs);
    }
}
