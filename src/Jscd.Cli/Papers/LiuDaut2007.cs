using Jscd.Actors.Scenarios;
using Jscd.Actors.Sweeps;
using Jscd.Cli.Output;
using Jscd.Cli.Reports;
using static Jscd.Cli.Output.Figures;

namespace Jscd.Cli.Papers;

internal sealed class LiuDaut2007 : IPaper
{
    private const double TableRate = 0.5;
    private const int HistogramBin = 2;

    private static readonly double[] Rates = [TableRate, 0.1, 1];

    private static readonly Channel[] Channels =
    [
        new(2, "AWGN", "awgn", "on",
        [
            // The paper prints 10.68 iterations. Its own saving of 16.25% shows that it means 20.68.
            new(2.50, 2.4e-3, (16.93, 19.97), (20.68, 17.32), FailedInThousand: 100),
            new(2.55, 1.26e-3, (19.36, 22.03), (17.71, 15.33)),
            new(2.60, 5.90e-4, (22.44, 24.47), (14.84, 13.71), FailedInThousand: 31),
            new(2.65, 2.37e-4, (25.59, 27.35), (13.40, 12.98)),
            new(2.70, 1.90e-4, (27.10, 28.34), (12.04, 11.78), FailedInThousand: 12),
        ]),
        new(3, "fading with CSI", "rayleigh", "on",
        [
            new(6.55, 1.03e-3, (20.21, 22.73), (16.73, 14.15), FailedInThousand: 36),
            new(6.60, 7.94e-4, (20.95, 23.06), (15.49, 13.89)),
            new(6.65, 5.03e-4, (22.61, 24.45), (14.64, 13.27)),
            new(6.70, 2.71e-4, (25.07, 26.59), (13.27, 12.38)),
            new(6.75, 1.89e-4, (26.62, 27.56), (12.35, 11.93), FailedInThousand: 6),
        ]),
        new(4, "fading without CSI", "rayleigh", "off",
        [
            new(7.60, 1.22e-3, (19.69, 22.02), (16.31, 14.34)),
            new(7.65, 7.87e-4, (20.51, 22.48), (15.33, 13.77)),
            new(7.70, 4.78e-4, (23.11, 24.87), (13.90, 13.01)),
            new(7.75, 3.10e-4, (24.55, 25.89), (13.27, 12.65)),
            new(7.80, 2.19e-4, (26.06, 26.88), (12.33, 12.03)),
        ]),
    ];

    public string Name => "liu-daut-2007";

    public string Title => "Liu and Daut (2007): joint decoding of JPEG 2000 and LDPC with an adaptive weight";

    public int Trials => 1000;

    public IEnumerable<SweepPoint> Settings(SweepPoint setUp) =>
        from rate in Rates
        from channel in Channels
        from row in channel.Rows
        select setUp.With(Keys.BitsPerPixel.Name, $"{rate}").With(Keys.ChannelModel.Name, channel.Model).With(Keys.StateInformation.Name, channel.Csi).With(Keys.EbN0Db.Name, $"{row.EbN0Db}");

    public IEnumerable<Section> Describe(Trial[] trials)
    {
        // No two channels share an Eb/N0.
        Trial At(Published row, double rate = TableRate) => trials.Single(trial => trial.Get(Keys.EbN0Db) == row.EbN0Db && trial.Get(Keys.BitsPerPixel) == rate);
        return
        [
            BerTable(row => At(row)),
            .. Channels.SelectMany(channel => Tables(channel, row => At(row))),
            new Section("Figures 2 and 3: the iterations that a codeword takes without feedback") { Charts = [.. Channels.Select(channel => ($"iterations-{channel.File}", Histogram(channel, row => At(row))))] },
            .. Rates.Select(rate => new Section($"PSNR in dB at {rate} bpp")
            {
                Text = rate == TableRate ? null : "The paper gives this rate only as a plot.",
                Charts = [.. Channels.Select(channel => ($"psnr-{channel.File}-{rate}-bpp", PsnrChart(channel, rate, row => At(row, rate))))],
                Table = rate == TableRate ? null : new TextTable(
                    ["Channel", "Eb/N0, dB", "No feedback", .. Trial.Headings()],
                    [
                        .. from channel in Channels
                           from row in channel.Rows
                           select (string[])[channel.Name, Fixed(row.EbN0Db), At(row, rate).Separate.Psnr, .. At(row, rate).WithFeedback.Select(rule => rule.Psnr)],
                    ],
                    LabelColumns: 2),
            }),
        ];
    }

    private static Section BerTable(Func<Published, Trial> at) => new("Table 1: bit error rate without feedback")
    {
        Text = "The last two columns are the codewords in a thousand that never meet their checks, which the paper gives in its text.",
        Table = new TextTable(
            ["Channel", "Eb/N0, dB", "Paper", "Ours", "Paper, failed words", "Ours, failed words"],
            [
                .. from channel in Channels
                   from row in channel.Rows
                   let ours = at(row).Separate
                   select (string[])
                   [
                       channel.Name, Fixed(row.EbN0Db), Rate(row.Ber), RateWithInterval(ours.Summary.Ber!.Value, ours.Summary.BerCi95!), Fixed(row.FailedInThousand, 0),
                       Fixed(1000.0 * ours.Summary.FailedWords / Math.Max(1, ours.Frames.Sum(frame => frame.DecodedWords)), 0),
                   ],
            ],
            LabelColumns: 2),
    };

    private static IEnumerable<Section> Tables(Channel channel, Func<Published, Trial> at)
    {
        static string Saving(double without, double with) => $"{with:0.00} ({(with - without) / without:+0.0%;-0.0%})";
        TextTable Table(string[] headings, Func<Published, Trial, string[]> cells) =>
            new(["Eb/N0, dB", .. headings], [.. channel.Rows.Select(row => (string[])[Fixed(row.EbN0Db), .. cells(row, at(row))])]);
        string[] headings = ["Paper, no feedback", "Ours, no feedback", "Paper, feedback", .. Trial.Headings()];
        string title = $"Table {channel.Table}: {channel.Name}, {TableRate} bpp";
        yield return new Section($"{title}, mean PSNR in dB")
        {
            Text = "The paper's PSNR is far below ours at the same bit error rate, and it names no codeblock size. Compare the gains and the iterations.",
            Table = Table(headings, (row, trial) => [Fixed(row.PsnrDb.Without), trial.Separate.Psnr, Fixed(row.PsnrDb.With), .. trial.WithFeedback.Select(rule => rule.Psnr)]),
        };
        yield return new Section($"{title}, gain in dB")
        {
            Table = Table(["Weight", "Paper", .. Trial.Headings()], (row, trial) => [$"{trial.Weight:0.##}", Fixed(row.PsnrDb.With - row.PsnrDb.Without), .. trial.WithFeedback.Select(rule => rule.Gain)]),
        };
        yield return new Section($"{title}, mean iterations")
        {
            Table = Table(headings, (row, trial) =>
            [
                Fixed(row.Iterations.Without), Fixed(trial.Separate.Summary.Iterations), Saving(row.Iterations.Without, row.Iterations.With),
                .. trial.WithFeedback.Select(rule => Saving(trial.Separate.Summary.Iterations, rule.Summary.Iterations)),
            ]),
        };
    }

    private static Chart Histogram(Channel channel, Func<Published, Trial> at)
    {
        static IEnumerable<Mark> Steps(Trial trial) =>
            from first in Enumerable.Range(0, (trial.Get(Keys.MaxIterations) + HistogramBin - 1) / HistogramBin).Select(bin => 1 + (bin * HistogramBin))
            let words = trial.Separate.Frames.Sum(frame => frame.WordsByIterations.Skip(first).Take(HistogramBin).Sum())
            from edge in (double[])[first - 0.5, first + HistogramBin - 0.5]
            select new Mark(edge, 1000.0 * words / Math.Max(1, trial.Separate.Frames.Sum(frame => frame.DecodedWords)));
        return new Chart(channel.Name, $"Iterations, in bins of {HistogramBin}", "Codewords in a thousand", [.. channel.Rows.Select((row, colour) => new Curve($"{row.EbN0Db:0.00} dB", [.. Steps(at(row))], colour))]);
    }

    private static Chart PsnrChart(Channel channel, double rate, Func<Published, Trial> at)
    {
        IEnumerable<Mark> Marks(Func<Trial, Contender> pick) => channel.Rows.Select(row => Mark.Around(row.EbN0Db, pick(at(row)).Summary.PsnrDb!.Value, pick(at(row)).Summary.PsnrCi95Db));
        Curve[] paper = rate != TableRate ? [] :
        [
            new("paper, feedback", [.. channel.Rows.Select(row => new Mark(row.EbN0Db, row.PsnrDb.With))], Curve.Black),
            new("paper, no feedback", [.. channel.Rows.Select(row => new Mark(row.EbN0Db, row.PsnrDb.Without))], Curve.Black, IsDashed: true),
        ];
        return new Chart(channel.Name, "Eb/N0 (dB)", "PSNR (dB)", [Trial.Baseline(Marks(trial => trial.Separate)), .. Trial.Curves(rule => Marks(trial => trial.WithFeedback[rule])), .. paper]);
    }

    private sealed record Channel(int Table, string Name, string Model, string Csi, Published[] Rows)
    {
        public string File => Name.ToLowerInvariant().Replace(' ', '-');
    }

    private sealed record Published(double EbN0Db, double Ber, (double Without, double With) PsnrDb, (double Without, double With) Iterations, int? FailedInThousand = null);
}
