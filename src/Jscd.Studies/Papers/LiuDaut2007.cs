using Jscd.Scenarios;
using Jscd.Scenarios.Schemes;
using Jscd.Studies.Results;
using Jscd.Studies.Sweeps;
using static Jscd.Studies.Results.Figures;

namespace Jscd.Studies.Papers;

internal sealed class LiuDaut2007 : LdpcPaper
{
    private const double TableRate = 0.5;
    private const int HistogramBin = 2;

    private static readonly double[] Rates = [TableRate, 0.1, 1];

    private static readonly Channel[] Channels =
    [
        new(
            2,
            "AWGN",
            "awgn",
            "on",
            [
                // The paper prints 10.68 iterations. Its own saving of 16.25% shows that it means 20.68.
                new(2.50, 2.4e-3, (16.93, 19.97), (20.68, 17.32), FailedInThousand: 100),
                new(2.55, 1.26e-3, (19.36, 22.03), (17.71, 15.33)),
                new(2.60, 5.90e-4, (22.44, 24.47), (14.84, 13.71), FailedInThousand: 31),
                new(2.65, 2.37e-4, (25.59, 27.35), (13.40, 12.98)),
                new(2.70, 1.90e-4, (27.10, 28.34), (12.04, 11.78), FailedInThousand: 12),
            ]
        ),
        new(
            3,
            "fading with CSI",
            "rayleigh",
            "on",
            [
                new(6.55, 1.03e-3, (20.21, 22.73), (16.73, 14.15), FailedInThousand: 36),
                new(6.60, 7.94e-4, (20.95, 23.06), (15.49, 13.89)),
                new(6.65, 5.03e-4, (22.61, 24.45), (14.64, 13.27)),
                new(6.70, 2.71e-4, (25.07, 26.59), (13.27, 12.38)),
                new(6.75, 1.89e-4, (26.62, 27.56), (12.35, 11.93), FailedInThousand: 6),
            ]
        ),
        new(
            4,
            "fading without CSI",
            "rayleigh",
            "off",
            [
                new(7.60, 1.22e-3, (19.69, 22.02), (16.31, 14.34)),
                new(7.65, 7.87e-4, (20.51, 22.48), (15.33, 13.77)),
                new(7.70, 4.78e-4, (23.11, 24.87), (13.90, 13.01)),
                new(7.75, 3.10e-4, (24.55, 25.89), (13.27, 12.65)),
                new(7.80, 2.19e-4, (26.06, 26.88), (12.33, 12.03)),
            ]
        ),
    ];

    public override string Name => "liu-daut-2007";

    public override string Title => "Liu and Daut (2007): joint decoding of JPEG 2000 and LDPC with an adaptive weight";

    public override int Trials => 1000;

    protected override IEnumerable<SweepPoint> Settings(SweepPoint setUp) =>
        from rate in Rates
        from channel in Channels
        from row in channel.Rows
        select setUp
            .With(Keys.BitsPerPixel.Name, $"{rate}")
            .With(Keys.ChannelModel.Name, channel.Model)
            .With(Keys.StateInformation.Name, channel.Csi)
            .With(Keys.EbN0Db.Name, $"{row.EbN0Db}");

    protected override IEnumerable<Section> Describe(Trial[] trials)
    {
        Trial[] At(double rate, Channel? channel = null) =>
            [.. trials.Where(trial => trial.Get(Keys.BitsPerPixel) == rate && (channel is null || ChannelOf(trial) == channel))];
        return
        [
            BerTable(At(TableRate)),
            .. Channels.SelectMany(channel => Tables(channel, At(TableRate, channel))),
            new Section("Figures 2 and 3: the iterations that a codeword takes without feedback")
            {
                Charts = [.. Channels.Select(channel => Histogram(channel, At(TableRate, channel)))],
            },
            .. Rates.Select(rate => new Section($"PSNR in dB at {rate} bpp")
            {
                Text = rate == TableRate ? null : "The paper gives this rate only as a plot.",
                Charts = [.. Channels.Select(channel => PsnrChart(channel, rate, At(rate, channel)))],
                Table =
                    rate == TableRate
                        ? null
                        : Trial.WithRules(ByChannel(At(rate)).Column("No feedback", trial => trial.Separate.Psnr), (_, rule) => rule.Psnr),
            }),
        ];
    }

    // No two channels share an Eb/N0.
    private static Channel ChannelOf(Trial trial) => Channels.Single(channel => channel.Rows.Any(row => row.EbN0Db == trial.EbN0Db));

    private static Published Paper(Trial trial) => ChannelOf(trial).Rows.Single(row => row.EbN0Db == trial.EbN0Db);

    private static TableBuilder<Trial> ByChannel(Trial[] trials) =>
        new TableBuilder<Trial>(trials).Label("Channel", trial => ChannelOf(trial).Name).Label("Eb/N0, dB", trial => Fixed(trial.EbN0Db));

    private static Section BerTable(Trial[] trials) =>
        new("Table 1: bit error rate without feedback")
        {
            Text = "The last two columns are the codewords in a thousand that never meet their checks, which the paper gives in its text.",
            Table = ByChannel(trials)
                .Column("Paper", trial => Rate(Paper(trial).Ber))
                .Column("Ours", trial => RateWithInterval(trial.Separate.Summary.Ber!.Value, trial.Separate.Summary.BerCi95!))
                .Column("Paper, failed words", trial => Fixed(Paper(trial).FailedInThousand, 0))
                .Column("Ours, failed words", trial => Fixed(trial.Separate.WordsInThousand(frame => frame.FailedWords), 0))
                .Build(),
        };

    private static IEnumerable<Section> Tables(Channel channel, Trial[] trials)
    {
        static string Saving(double without, double with) => $"{with:0.00} ({(with - without) / without:+0.0%;-0.0%})";
        TableBuilder<Trial> Rows() => new TableBuilder<Trial>(trials).Label("Eb/N0, dB", trial => Fixed(trial.EbN0Db));
        string title = $"Table {channel.Table}: {channel.Name}, {TableRate} bpp";

        TableBuilder<Trial> psnr = Rows()
            .Column("Paper, no feedback", trial => Fixed(Paper(trial).PsnrDb.Without))
            .Column("Ours, no feedback", trial => trial.Separate.Psnr)
            .Column("Paper, feedback", trial => Fixed(Paper(trial).PsnrDb.With));
        yield return new Section($"{title}, mean PSNR in dB")
        {
            Text =
                "The paper's PSNR is far below ours at the same bit error rate, and it names no codeblock size. Compare gains and iterations.",
            Table = Trial.WithRules(psnr, (_, rule) => rule.Psnr),
        };

        TableBuilder<Trial> gain = Rows()
            .Column("Weight", trial => $"{trial.Weight:0.##}")
            .Column("Paper", trial => Fixed(Paper(trial).PsnrDb.With - Paper(trial).PsnrDb.Without));
        yield return new Section($"{title}, gain in dB") { Table = Trial.WithRules(gain, (_, rule) => rule.Gain) };

        TableBuilder<Trial> iterations = Rows()
            .Column("Paper, no feedback", trial => Fixed(Paper(trial).Iterations.Without))
            .Column("Ours, no feedback", trial => Fixed(trial.Separate.Summary.Iterations))
            .Column("Paper, feedback", trial => Saving(Paper(trial).Iterations.Without, Paper(trial).Iterations.With));
        yield return new Section($"{title}, mean iterations")
        {
            Table = Trial.WithRules(iterations, (trial, rule) => Saving(trial.Separate.Summary.Iterations, rule.Summary.Iterations)),
        };
    }

    private static (string, Chart) Histogram(Channel channel, Trial[] trials)
    {
        Curve[] curves = [.. trials.Select((trial, colour) => new Curve($"{trial.EbN0Db:0.00} dB", [.. Bars(trial)], colour))];
        return (
            $"iterations-{channel.File}",
            new Chart(channel.Name, $"Iterations, in bins of {HistogramBin}", "Codewords in a thousand", curves)
        );
    }

    private static IEnumerable<Mark> Bars(Trial trial)
    {
        for (int first = 1; first <= trial.Get(LdpcKeys.MaxIterations); first += HistogramBin)
        {
            double height = trial.Separate.WordsInThousand(frame => frame.WordsByIterations.Skip(first).Take(HistogramBin).Sum());
            yield return new Mark(first - 0.5, height);
            yield return new Mark(first + HistogramBin - 0.5, height);
        }
    }

    private static (string, Chart) PsnrChart(Channel channel, double rate, Trial[] trials)
    {
        List<Curve> curves = [.. Trial.AllCurves(pick => trials.Select(trial => pick(trial).PsnrAt(trial.EbN0Db)))];
        if (rate == TableRate)
        {
            Mark[] Printed(Func<Published, double> psnrDb) => [.. channel.Rows.Select(row => new Mark(row.EbN0Db, psnrDb(row)))];
            curves.Add(new Curve("Paper, feedback", Printed(row => row.PsnrDb.With), Curve.Black));
            curves.Add(new Curve("Paper, no feedback", Printed(row => row.PsnrDb.Without), Curve.Black, IsDashed: true));
        }

        return ($"psnr-{channel.File}-{rate}-bpp", new Chart(channel.Name, "Eb/N0 (dB)", "PSNR (dB)", curves));
    }

    private sealed record Channel(int Table, string Name, string Model, string Csi, Published[] Rows)
    {
        public string File => Name.ToLowerInvariant().Replace(' ', '-');
    }

    private sealed record Published(
        double EbN0Db,
        double Ber,
        (double Without, double With) PsnrDb,
        (double Without, double With) Iterations,
        int? FailedInThousand = null
    );
}
