using Jscd.Actors.Measurement;
using Jscd.Scenarios;
using Jscd.Scenarios.Schemes;
using Jscd.Studies.Results;
using Jscd.Studies.Sweeps;
using static Jscd.Studies.Results.Figures;

namespace Jscd.Studies.Papers;

internal sealed class Pu2003 : LdpcPaper
{
    private const int AllIterations = 40;
    private const int FewIterations = 5;
    private const int MostTracedFrames = 50;

    private static readonly int[] Codeblocks = [32, 16, 8];
    private static readonly double[] TracedEbN0Db = [4.3, 4.4];

    // The paper's figures. Each array is by codeblock.
    private static readonly double[] CleanPsnrDb = [39.80, 39.07, 37.87];

    private static readonly Dictionary<double, (string Table, double[] With, double[] Without)> PsnrDb = new()
    {
        [4.2] = ("I", [30.1941, 32.0528, 36.5015], [28.3240, 28.6444, 28.8784]),
        [4.3] = ("II", [35.0525, 36.5079, 37.5510], [33.2102, 33.3112, 33.0091]),
        [4.4] = ("III", [38.0060, 38.4179, 37.8090], [37.0637, 36.9323, 36.0044]),
        [4.5] = ("VI", [39.3080, 38.9274, 37.8703], [38.8790, 38.4678, 37.3792]),
    };

    private static readonly Dictionary<(int Iterations, double EbN0Db), (double With, double Without)> Ber = new()
    {
        [(FewIterations, 4.2)] = (4.8290e-3, 5.9573e-3),
        [(FewIterations, 4.3)] = (2.6189e-3, 3.4468e-3),
        [(FewIterations, 4.4)] = (1.2654e-3, 1.7482e-3),
        [(AllIterations, 4.2)] = (6.6024e-4, 2.3361e-3),
        [(AllIterations, 4.3)] = (1.7622e-4, 9.3588e-4),
        [(AllIterations, 4.4)] = (4.9798e-5, 3.1665e-4),
    };

    private static readonly Dictionary<double, double[]> PercentWorse = new()
    {
        [4.2] = [4.13, 1.84, 0.19],
        [4.3] = [4.52, 0.50, 0.00],
        [4.4] = [3.20, 1.05, 0.00],
    };

    public override string Name => "pu-2003";

    public override string Title => "Pu et al. (2003): Iterative Joint Source/Channel Decoding for JPEG2000";

    public override int Trials => 1000;

    protected override IEnumerable<SweepPoint> Settings(SweepPoint setUp) =>
        from setting in PsnrDb.Keys.Select(ebN0Db => (Iterations: AllIterations, EbN0Db: ebN0Db)).Union(Ber.Keys)
        from codeblock in Codeblocks
        let traced = IsTraced(setting.Iterations, setting.EbN0Db, codeblock) ? MostTracedFrames : 0
        select new SweepPoint(setUp.Scenario.With(Keys.TracedFrames.Name, $"{traced}"), [])
            .With(LdpcKeys.MaxIterations.Name, $"{setting.Iterations}")
            .With(Keys.EbN0Db.Name, $"{setting.EbN0Db}")
            .With(Keys.Codeblock.Name, $"{codeblock}");

    protected override IEnumerable<Section> Describe(Trial[] trials)
    {
        Trial[] full = [.. trials.Where(trial => trial.Get(LdpcKeys.MaxIterations) == AllIterations)];
        Trial[] belowHighest = [.. full.Where(trial => PercentWorse.ContainsKey(trial.EbN0Db))];
        Section[] psnrTables = [.. full.GroupBy(trial => trial.EbN0Db).Select(atOneRatio => PsnrTable([.. atOneRatio]))];
        return
        [
            .. psnrTables[..^1],
            BerTable([.. trials.Except(full), .. belowHighest]),
            WorseFramesTable(belowHighest),
            psnrTables[^1],
            new Section("Figures 2 to 4: the distribution of gains") { Charts = [.. belowHighest.Select(GainDistribution)] },
            new Section("Figures 5 and 6: PSNR by iteration")
            {
                Text =
                    $"Codeblock 32, over at most {MostTracedFrames} frames. "
                    + "At 4.3 dB the paper reaches 33 dB after 16 iterations with feedback, and after 25 without.",
                Charts = [.. full.Where(trial => IsTraced(AllIterations, trial.EbN0Db, trial.Get(Keys.Codeblock))).Select(ByIteration)],
            },
        ];
    }

    private static bool IsTraced(int iterations, double ebN0Db, int codeblock) =>
        iterations == AllIterations && codeblock == Codeblocks[0] && TracedEbN0Db.Contains(ebN0Db);

    private static string For(Trial trial, double[] byCodeblock) =>
        Fixed(byCodeblock[Array.IndexOf(Codeblocks, trial.Get(Keys.Codeblock))]);

    private static Section PsnrTable(Trial[] trials)
    {
        (string number, double[] with, double[] without) = PsnrDb[trials[0].EbN0Db];
        TableBuilder<Trial> table = new TableBuilder<Trial>(trials)
            .Label("Codeblock", trial => trial.Get(Keys.Codeblock))
            .Column("Paper, clean", trial => For(trial, CleanPsnrDb))
            .Column("Ours, clean", trial => Fixed(trial.CleanPsnrDb))
            .Column("Paper, no feedback", trial => For(trial, without))
            .Column("Ours, no feedback", trial => trial.Separate.Psnr)
            .Column("Paper, feedback", trial => For(trial, with));
        return new Section($"Table {number}: mean PSNR in dB at {trials[0].EbN0Db} dB, after {AllIterations} iterations")
        {
            Table = Trial.WithRules(table, (_, rule) => rule.Psnr),
        };
    }

    private static Section BerTable(Trial[] trials)
    {
        static (double With, double Without) Published(Trial trial) => Ber[(trial.Get(LdpcKeys.MaxIterations), trial.EbN0Db)];
        TableBuilder<Trial> table = new TableBuilder<Trial>(trials)
            .Label("Iterations", trial => trial.Get(LdpcKeys.MaxIterations))
            .Label("Eb/N0, dB", trial => trial.EbN0Db)
            .Label("Codeblock", trial => trial.Get(Keys.Codeblock))
            .Column("Paper, no feedback", trial => Rate(Published(trial).Without))
            .Column("Ours, no feedback", trial => trial.Separate.Ber)
            .Column("Paper, feedback", trial => Rate(Published(trial).With));
        return new Section("Table IV: residual bit error rate")
        {
            Text = "The paper does not say which codeblock size this table has, so its figures stand beside each.",
            Table = Trial.WithRules(table, (_, rule) => rule.Ber),
        };
    }

    private static Section WorseFramesTable(Trial[] trials)
    {
        TableBuilder<Trial> table = new TableBuilder<Trial>(trials)
            .Label("Eb/N0, dB", trial => trial.EbN0Db)
            .Label("Codeblock", trial => trial.Get(Keys.Codeblock))
            .Column("Paper", trial => For(trial, PercentWorse[trial.EbN0Db]));
        return new Section("Table V: frames that feedback made worse, in percent")
        {
            Table = Trial.WithRules(table, (_, rule) => Fixed(rule.PercentWorse)),
        };
    }

    private static (string, Chart) GainDistribution(Trial trial)
    {
        int codeblock = trial.Get(Keys.Codeblock);
        Curve[] curves = [.. Trial.RuleCurves(pick => pick(trial).GainDistribution())];
        var chart = new Chart(
            $"{trial.EbN0Db} dB, codeblock {codeblock}",
            "Gain in PSNR (dB)",
            "Share of frames with no more gain",
            curves
        );
        return ($"gains-{trial.EbN0Db}-db-codeblock-{codeblock}", chart);
    }

    private static (string, Chart) ByIteration(Trial trial)
    {
        Curve[] curves = [.. Trial.AllCurves(pick => Mark.ByIteration(RunResult.PsnrDbByIteration(pick(trial).Frames, AllIterations)))];
        return ($"psnr-by-iteration-{trial.EbN0Db}-db", new Chart($"{trial.EbN0Db} dB", "Iteration", "PSNR (dB)", curves));
    }
}
