using Jscd.Actors.Measurement;
using Jscd.Actors.Scenarios;
using Jscd.Actors.Sweeps;
using Jscd.Cli.Output;
using Jscd.Cli.Reports;
using static Jscd.Cli.Output.Figures;

namespace Jscd.Cli.Papers;

internal sealed class Pu2003 : IPaper
{
    private const int AllIterations = 40;
    private const int FewIterations = 5;
    private const int MostTracedFrames = 50;

    private static readonly int[] Codeblocks = [32, 16, 8];
    private static readonly double[] CleanPsnrDb = [39.80, 39.07, 37.87];

    // Each array is by codeblock. Tables IV and V stop at 4.4 dB.
    private static readonly Published[] Paper =
    [
        new("I", 4.2, [30.1941, 32.0528, 36.5015], [28.3240, 28.6444, 28.8784], [4.13, 1.84, 0.19], (4.8290e-3, 5.9573e-3), (6.6024e-4, 2.3361e-3)),
        new("II", 4.3, [35.0525, 36.5079, 37.5510], [33.2102, 33.3112, 33.0091], [4.52, 0.50, 0.00], (2.6189e-3, 3.4468e-3), (1.7622e-4, 9.3588e-4)),
        new("III", 4.4, [38.0060, 38.4179, 37.8090], [37.0637, 36.9323, 36.0044], [3.20, 1.05, 0.00], (1.2654e-3, 1.7482e-3), (4.9798e-5, 3.1665e-4)),
        new("VI", 4.5, [39.3080, 38.9274, 37.8703], [38.8790, 38.4678, 37.3792], [], default, default),
    ];

    public string Name => "pu-2003";

    public string Title => "Pu et al. (2003): Iterative Joint Source/Channel Decoding for JPEG2000";

    public int Trials => 1000;

    public IEnumerable<SweepPoint> Settings(SweepPoint setUp) =>
        from iterations in (int[])[AllIterations, FewIterations]
        from row in iterations == AllIterations ? Paper : Paper[..^1]
        from codeblock in Codeblocks
        let traced = iterations == AllIterations && codeblock == Codeblocks[0] && row.EbN0Db is (4.3 or 4.4)
        select (setUp with { Scenario = setUp.Scenario.With(Keys.TracedFrames.Name, $"{(traced ? MostTracedFrames : 0)}") })
            .With(Keys.MaxIterations.Name, $"{iterations}").With(Keys.EbN0Db.Name, $"{row.EbN0Db}").With(Keys.Codeblock.Name, $"{codeblock}");

    public IEnumerable<Section> Describe(Trial[] trials)
    {
        Trial[] At(Published row, int iterations = AllIterations) => [.. trials.Where(trial => trial.Get(Keys.EbN0Db) == row.EbN0Db && trial.Get(Keys.MaxIterations) == iterations)];
        return
        [
            .. Paper[..^1].Select(row => PsnrTable(row, At(row))),
            BerTable(At),
            LossTable(row => At(row)),
            PsnrTable(Paper[^1], At(Paper[^1])),
            new Section("Figures 2 to 4: the distribution of gains")
            {
                Charts = [.. from row in Paper[..^1] from trial in At(row) select ($"gains-{row.EbN0Db}-db-codeblock-{trial.Get(Keys.Codeblock)}", GainDistribution(trial))],
            },
            new Section("Figures 5 and 6: PSNR by iteration")
            {
                Text = $"Codeblock 32, over at most {MostTracedFrames} frames. At 4.3 dB the paper reaches 33 dB after 16 iterations with feedback, and after 25 without.",
                Charts = [.. Paper[1..^1].Select(row => ($"psnr-by-iteration-{row.EbN0Db}-db", ByIteration(At(row)[0])))],
            },
        ];
    }

    private static Section PsnrTable(Published row, Trial[] trials) => new($"Table {row.Table}: mean PSNR in dB at {row.EbN0Db} dB, after {AllIterations} iterations")
    {
        Table = new TextTable(
            ["Codeblock", "Paper, clean", "Ours, clean", "Paper, no feedback", "Ours, no feedback", "Paper, feedback", .. Trial.Headings()],
            [
                .. trials.Select((trial, i) => (string[])
                [
                    $"{Codeblocks[i]}", Fixed(CleanPsnrDb[i]), Fixed(trial.CleanPsnrDb), Fixed(row.WithoutFeedback[i]), trial.Separate.Psnr, Fixed(row.WithFeedback[i]),
                    .. trial.WithFeedback.Select(rule => rule.Psnr),
                ]),
            ]),
    };

    private static Section BerTable(Func<Published, int, Trial[]> at) => new("Table IV: residual bit error rate")
    {
        Text = "The paper does not say which codeblock size this table has, so its figures stand beside each.",
        Table = new TextTable(
            ["Iterations", "Eb/N0, dB", "Codeblock", "Paper, no feedback", "Ours, no feedback", "Paper, feedback", .. Trial.Headings()],
            [
                .. from iterations in (int[])[FewIterations, AllIterations]
                   from row in Paper[..^1]
                   let ber = iterations == FewIterations ? row.BerAfterFew : row.BerAfterAll
                   from trial in at(row, iterations)
                   select (string[])[$"{iterations}", $"{row.EbN0Db}", $"{trial.Get(Keys.Codeblock)}", Rate(ber.Without), trial.Separate.Ber, Rate(ber.With), .. trial.WithFeedback.Select(rule => rule.Ber)],
            ],
            LabelColumns: 3),
    };

    private static Section LossTable(Func<Published, Trial[]> at) => new("Table V: frames that feedback made worse, in percent")
    {
        Table = new TextTable(
            ["Eb/N0, dB", "Codeblock", "Paper", .. Trial.Headings()],
            [
                .. Paper[..^1].SelectMany(row => at(row).Select((trial, i) => (string[])
                [
                    $"{row.EbN0Db}", $"{Codeblocks[i]}", Fixed(row.PercentWorse[i]), .. trial.WithFeedback.Select(rule => Fixed(rule.GainsDb.Average(gain => gain < 0 ? 100 : 0))),
                ])),
            ],
            LabelColumns: 2),
    };

    private static Chart GainDistribution(Trial trial) => new(
        $"{trial.Get(Keys.EbN0Db)} dB, codeblock {trial.Get(Keys.Codeblock)}",
        "Gain in PSNR (dB)",
        "Share of frames with no more gain",
        [
            .. Trial.Curves(rule => trial.WithFeedback[rule].GainsDb.Order().SelectMany((gain, rank) =>
                (Mark[])[new(gain, (double)rank / trial.Separate.Frames.Length), new(gain, (rank + 1.0) / trial.Separate.Frames.Length)])),
        ]);

    private static Chart ByIteration(Trial trial)
    {
        static IEnumerable<Mark> Marks(Contender contender) => RunReport.ByIteration(RunResult.PsnrDbByIteration(contender.Frames, AllIterations));
        return new Chart($"{trial.Get(Keys.EbN0Db)} dB", "Iteration", "PSNR (dB)", [Trial.Baseline(Marks(trial.Separate)), .. Trial.Curves(rule => Marks(trial.WithFeedback[rule]))]);
    }

    private sealed record Published(
        string Table, double EbN0Db, double[] WithFeedback, double[] WithoutFeedback, double[] PercentWorse, (double With, double Without) BerAfterFew, (double With, double Without) BerAfterAll);
}
