using Jscd.Actors;
using Jscd.Scenarios;
using Jscd.Scenarios.Schemes;
using Jscd.Schemes.Ulp;
using Jscd.Studies.Results;
using Jscd.Studies.Sweeps;
using static Jscd.Studies.Results.Figures;

namespace Jscd.Studies.Papers;

internal sealed class Bahmani2008 : Paper
{
    private const string Barbara = "barbara";

    // The thesis's five decoders, and then ours.
    private static readonly (string Name, bool Localises, int AuxBits, bool IsOurs)[] Decoders =
    [
        ("Basic", false, 0, false),
        .. Enumerable.Range(0, 4).Select(bits => ($"Localised, {Count(bits, "auxiliary bit")}", true, bits, false)),
        ("Default", true, 0, true),
    ];

    private static readonly int[] Depths = [1, 2];

    public override string Name => "bahmani-2008";

    public override string Title => "Bahmani (2008): Joint Source-Channel Decoding of JPEG2000 Images with Unequal Loss Protection";

    public override int Trials => 100;

    public override string PictureName => Barbara;

    public override IEnumerable<string> Notes =>
        [
            "The thesis cuts a longer codestream off where the matrix ends. Ours is encoded to fit it, so the last segment gives more.",
            "Our separate receiver also uses every pass that lies whole between the lost bytes.",
            "Tables 3-IX to 3-XII are left out, since the thesis does not print their parity, and so is Boat at 20%, whose parity is misprinted.",
        ];

    public override IEnumerable<SweepPoint> Points(Scenario setUp, PictureShelf shelf)
    {
        static string Switch(bool isOn) => isOn ? "on" : "off";
        var start = new SweepPoint(setUp, []);
        IEnumerable<SweepPoint> segments =
            from row in Rows(setUp, shelf)
            select start
                .With(Keys.InputPath.Name, row.Path)
                .With(UlpKeys.Parity.Name, row.Figures.Parity)
                .With(Keys.Codeblock.Name, $"{BahmaniFigures.Codeblocks[row.Size]}")
                .With(Keys.LostPackets.Name, $"{row.Figures.CriticalSegments[row.Segment].Key + 1}");
        IEnumerable<SweepPoint> speedUps =
            from codeblock in BahmaniFigures.Codeblocks
            from decoder in Decoders
            select start
                .With(Keys.Codeblock.Name, $"{codeblock}")
                .With(UlpKeys.Localise.Name, Switch(decoder.Localises))
                .With(UlpKeys.AuxBits.Name, $"{decoder.AuxBits}")
                .With(UlpKeys.LookAhead.Name, Switch(decoder.IsOurs))
                .With(UlpKeys.Rank.Name, Switch(decoder.IsOurs));
        IEnumerable<SweepPoint> depths = Depths.Select(depth =>
            start.With(Keys.Codeblock.Name, "16").With(Keys.LostPackets.Name, "40").With(UlpKeys.GuessDepth.Name, $"{depth}")
        );
        return [.. segments, .. speedUps, .. depths];
    }

    public override Task<Section[]> DescribeAsync(Study study)
    {
        Row[] rows = [.. Rows(study.SetUp, study.Shelf)];
        return Task.FromResult<Section[]>([
            .. BahmaniDesigns.Describe(study.SetUp, [.. rows.Select(row => (row.Path, row.Figures)).Distinct()]),
            .. rows.Zip(study.Results).GroupBy(run => run.First.Figures.Picture).Select(picture => SegmentTable([.. picture])),
            SpeedUpTable(study.Results[rows.Length..^Depths.Length]),
            new Section("Past the thesis: two guessed symbols a column, with 40 packets lost and codeblock 16")
            {
                Table = Outcome(
                        new TableBuilder<PointResult>(study.Results[^Depths.Length..]).Label("Guess depth", run =>
                            Get(run, UlpKeys.GuessDepth)
                        )
                    )
                    .Build(),
            },
        ]);
    }

    private static IEnumerable<Row> Rows(Scenario setUp, PictureShelf shelf) =>
        from figures in BahmaniFigures.All
        let path = figures.Picture == Barbara ? setUp.Get(Keys.InputPath) : shelf.Find(figures.Picture)
        where path is not null
        from segment in Enumerable.Range(0, figures.CriticalSegments.Length)
        from size in Enumerable.Range(0, BahmaniFigures.Codeblocks.Length)
        select new Row(path, figures, segment, size);

    private static T Get<T>(PointResult run, ScenarioKey<T> key) => run.Point.Scenario.Get(key);

    private static string Psnr(ReceiverSummary? receiver) => WithInterval(receiver?.PsnrDb, receiver?.PsnrCi95Db);

    private static Section SegmentTable((Row Row, PointResult Run)[] runs) =>
        new($"Tables 3-V to 3-VIII: mean PSNR in dB with the parity of {BahmaniDesigns.Capitalised(runs[0].Row.Figures.Picture)}")
        {
            Table = new TableBuilder<(Row Row, PointResult Run)>(runs)
                .Label("Design loss", run => $"{run.Row.Figures.LossPercent}%")
                .Label("Critical segment", run => run.Row.Segment + 1)
                .Label("Width", run => run.Row.Figures.CriticalSegments[run.Row.Segment].Value)
                .Label("Codeblock", run => Get(run.Run, Keys.Codeblock))
                .Column("Thesis, separate", run => Fixed(run.Row.Figures.PsnrDb[run.Row.Size][2 * run.Row.Segment], 1))
                .Column("Ours, separate", run => Psnr(run.Run.Summary.Separate))
                .Column("Thesis, joint", run => Fixed(run.Row.Figures.PsnrDb[run.Row.Size][(2 * run.Row.Segment) + 1], 1))
                .Column("Ours, joint", run => Psnr(run.Run.Summary.Joint))
                .Build(),
        };

    private static Section SpeedUpTable(PointResult[] runs)
    {
        (int Size, int Decoder) PlaceOf(PointResult run) => Math.DivRem(Array.IndexOf(runs, run), Decoders.Length);
        static string Detail(PointResult run, string name) => Fixed(run.Summary.Joint.Details![name], 0);
        TableBuilder<PointResult> table = new TableBuilder<PointResult>(runs)
            .Label("Codeblock", run => Get(run, Keys.Codeblock))
            .Label("Decoder", run => Decoders[PlaceOf(run).Decoder].Name)
            .Column("Guesses verified", run => Detail(run, UlpDetails.Verifications))
            .Column("Model (5.2)", run => Detail(run, UlpDetails.ModelVerifications))
            .Column("Model (5.3)", run => Detail(run, UlpDetails.ExpectedVerifications));
        return new Section("Tables 4-II and 4-VI, and Figure 5-2: the speed-ups, in the scenario's own set-up")
        {
            Text =
                "The thesis's times are from a computer of 2008, and ours are wall time with all cores busy. "
                + "Only the default decoder looks ahead and ranks its candidates. The models count none of the speed-ups but the smaller search.",
            Table = Outcome(table)
                .Column("Thesis, extra s", run =>
                    Fixed(BahmaniFigures.BarbaraExtraSeconds[PlaceOf(run).Size].Cast<double?>().ElementAtOrDefault(PlaceOf(run).Decoder), 1)
                )
                .Build(),
        };
    }

    private static TableBuilder<PointResult> Outcome(TableBuilder<PointResult> table) =>
        table
            .Column("Separate, dB", run => Psnr(run.Summary.Separate))
            .Column("Joint, dB", run => Psnr(run.Summary.Joint))
            .Column("Expected (3.3), dB", run => Fixed(run.Summary.Joint.Details![UlpDetails.ExpectedPsnrDb]))
            .Column("Ours, extra s", run => Fixed((run.Summary.Joint.DecodeMs - run.Summary.Separate?.DecodeMs) / 1000));

    /// <summary>One cell of the thesis's tables. The segment and the codeblock size are indices.</summary>
    private sealed record Row(string Path, BahmaniFigures Figures, int Segment, int Size);
}
