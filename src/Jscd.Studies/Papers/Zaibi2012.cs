using Jscd.Actors;
using Jscd.Actors.Measurement;
using Jscd.Scenarios;
using Jscd.Scenarios.Schemes;
using Jscd.Schemes.Chase.Arithmetic;
using Jscd.Studies.ErrorRates;
using Jscd.Studies.Results;
using Jscd.Studies.Sweeps;
using static Jscd.Studies.Results.Figures;

namespace Jscd.Studies.Papers;

internal sealed class Zaibi2012 : Paper
{
    private const double FigureEbN0Db = 4.5;
    private const double NearCleanDb = 1;
    private const double PacketErrorRate = 1e-3;
    private const int PacketsForEachFrame = 20_000;

    private static readonly double[] BitsPerPixel = [0.4, 1];
    private static readonly double[] EbN0Db = [3.5, 4, 4.5, 5, 5.5, 6, 6.5];
    private static readonly int[] TestBits = [0, 1, 2, 4, 8];

    // The paper's Figure 8: tandem, and then three iterations.
    private static readonly double[] FigurePsnrDb = [25.13, 29.10, 32.54, 34.29];
    private static readonly Dictionary<int, double> GainsAloneDb = new() { [1] = 1.2, [4] = 1.6 };

    public override string Name => "zaibi-2012";

    public override string Title => "Zaibi et al. (2012): joint source/channel iterative arithmetic decoding, with JPEG 2000";

    public override int Trials => 500;

    public override IEnumerable<string> Notes =>
        [
            "\"Tandem\" is the paper's baseline: the same interleaved stream, decoded once by Viterbi's algorithm. "
                + "\"Separate\" is ours. It is not interleaved, which keeps each burst of errors in one codeblock, so it is the harder one to beat.",
        ];

    public override IEnumerable<SweepPoint> Points(Scenario setUp, PictureShelf shelf) =>
        from bpp in BitsPerPixel
        from ebN0Db in EbN0Db
        from isTandem in (bool[])[false, true]
        let traced = !isTandem && bpp == 1 && ebN0Db == FigureEbN0Db ? setUp[Keys.Frames.Name] : "0"
        select new SweepPoint(setUp.With(Keys.TracedFrames.Name, traced).With(Keys.Compare.Name, isTandem ? "off" : "on"), [])
            .With(Keys.BitsPerPixel.Name, $"{bpp}")
            .With(Keys.EbN0Db.Name, $"{ebN0Db}")
            .With(Keys.Rule.Name, isTandem ? "none" : setUp[Keys.Rule.Name]);

    public override async Task<Section[]> DescribeAsync(Study study)
    {
        Setting[] settings = [.. study.Results.Chunk(2).Select(pair => new Setting(pair[0], pair[1]))];
        Setting traced = settings.Single(setting => setting.Bpp == 1 && setting.EbN0Db == FigureEbN0Db);
        double[] byIteration =
        [
            traced.Tandem.PsnrDb!.Value,
            .. RunResult.PsnrDbByIteration(traced.Run.Run.Frames.Select(frame => frame.Joint), 3),
        ];
        return
        [
            await PacketSectionAsync(study, coded: false),
            await PacketSectionAsync(study, coded: true),
            .. settings.GroupBy(setting => setting.Bpp).Select(atOneRate => PsnrSection([.. atOneRate])),
            new Section($"Figure 8: PSNR in dB by iteration, at 1 bpp and {FigureEbN0Db} dB")
            {
                Text = "The paper's figures are of one frame, and ours are means.",
                Table = new TableBuilder<(int Index, double Item)>([.. byIteration.Index()])
                    .Label("Iteration", step => step.Index == 0 ? "Tandem" : $"{step.Index}")
                    .Column("Paper", step => Fixed(FigurePsnrDb[step.Index]))
                    .Column("Ours", step => Fixed(step.Item))
                    .Build(),
            },
        ];
    }

    private static Section PsnrSection(Setting[] settings)
    {
        (string Name, Func<Setting, ReceiverSummary> Of)[] receivers =
        [
            ("Joint", setting => setting.Run.Summary.Joint),
            ("Separate", setting => setting.Run.Summary.Separate!),
            ("Tandem", setting => setting.Tandem),
        ];
        double cleanDb = settings[0].Run.Summary.CleanPsnrDb!.Value;
        var table = new TableBuilder<Setting>(settings).Label("Eb/N0, dB", setting => Fixed(setting.EbN0Db, 1));
        Array.ForEach(receivers, receiver =>
            table.Column(receiver.Name, setting => WithInterval(receiver.Of(setting).PsnrDb, receiver.Of(setting).PsnrCi95Db))
        );
        table.Column("Joint less tandem", setting => Fixed(setting.Run.Summary.Joint.PsnrDb - setting.Tandem.PsnrDb));
        Mark[] Marks(Func<Setting, ReceiverSummary> of) =>
            [.. settings.Select(setting => Mark.Around(setting.EbN0Db, of(setting).PsnrDb!.Value, of(setting).PsnrCi95Db))];
        string[] needed =
        [
            .. receivers.Select(receiver =>
                Fixed(Crossing.OfRising(Marks(receiver.Of).Select(mark => (mark.X, mark.Y)), cleanDb - NearCleanDb))
            ),
        ];
        TextTable rows = table.Build();
        double bpp = settings[0].Bpp;
        return new Section($"Figure {(bpp == 1 ? 7 : 6)}: mean PSNR in dB at {bpp} bpp, where a clean channel gives {cleanDb:0.00}")
        {
            Text =
                $"The paper gains {(bpp == 1 ? 8.5 : 6.2)} dB over tandem at {FigureEbN0Db} dB, and needs 1.5 dB less Eb/N0 for a good picture.",
            Table = rows with { Rows = [.. rows.Rows, [$"Needed for {cleanDb - NearCleanDb:0.00}", .. needed, ""]] },
            Charts =
            [
                (
                    $"psnr-{bpp}-bpp",
                    new Chart(
                        $"{bpp} bpp",
                        "Eb/N0 (dB)",
                        "PSNR (dB)",
                        [.. receivers.Select((one, i) => new Curve(one.Name, Marks(one.Of), i, i > 0))]
                    )
                ),
            ],
        };
    }

    private static async Task<Section> PacketSectionAsync(Study study, bool coded)
    {
        var effort = new PacketEffort(
            Math.Min(5 * study.Frames, 500),
            PacketsForEachFrame * Math.Min(study.Frames, 500),
            Environment.ProcessorCount
        );
        List<PacketCurve> curves = [];
        (int, bool)[] decoders = [.. TestBits.Select(q => (q, true)), .. GainsAloneDb.Keys.Where(_ => !coded).Select(q => (q, false))];
        foreach ((int testBits, bool checksLength) in decoders)
        {
            var link = new PacketCoding(
                new ArithmeticCoder(coded ? MemorylessSource.Binary : MemorylessSource.Quaternary) { ChecksLength = checksLength },
                ChaseSetup.RuleOf(study.SetUp) with
                {
                    TestBits = testBits,
                },
                coded ? study.SetUp.Get(ChaseKeys.Code) : null,
                study.SetUp.Get(ChaseKeys.Iterations)
            );
            var experiment = new PacketExperiment(link, study.SetUp.Get(Keys.Seed));
            IEnumerable<double> ratios = Enumerable.Range(coded ? 7 : 13, 12).Select(step => step / 2.0);
            PacketErrorPoint[] curve = await experiment.MeasureCurveAsync(ratios, PacketErrorRate, effort, study.Stop);
            curves.Add(new PacketCurve(testBits, checksLength, experiment.Rate, curve));
            study.Report(((coded ? 1 : 0) + ((double)curves.Count / decoders.Length)) / 2);
        }

        Curve[] lines =
        [
            .. curves.Select(
                (one, colour) =>
                    new Curve(
                        one.Name,
                        [.. one.Curve.Select(point => new Mark(point.EbN0Db, point.Per, point.PerCi95[0], point.PerCi95[1]))],
                        colour,
                        colour == 0
                    )
            ),
        ];
        string title = coded ? "Figure 5: the arithmetic code iterated with the convolutional code" : "Figure 2: the arithmetic code alone";
        return new Section(title)
        {
            Text =
                $"Each point ran to {effort.FrameErrors} damaged frames or {effort.MaxPackets} packets. Eb/N0 is charged at the measured rate, {curves[0].Rate:0.000}.",
            Table = new TableBuilder<PacketCurve>(curves)
                .Label("Decoder", one => one.Name)
                .Column($"Eb/N0 for a packet error rate of {PacketErrorRate:0e+0}, dB", one => Fixed(one.NeededDb))
                .Column("Gain, dB", one => Fixed(curves[0].NeededDb - one.NeededDb))
                .ColumnIfAny("Paper's gain, dB", one =>
                    !coded && GainsAloneDb.TryGetValue(one.TestBits, out double gain) ? Fixed(gain, 1) : Missing
                )
                .Build(),
            Charts =
            [
                (
                    coded ? "packets-coded" : "packets-alone",
                    new Chart(title, "Eb/N0 (dB)", "Packet error rate", lines) { IsLogarithmic = true }
                ),
            ],
        };
    }

    private sealed record PacketCurve(int TestBits, bool ChecksLength, double Rate, PacketErrorPoint[] Curve)
    {
        public string Name => TestBits == 0 ? "classical" : $"q = {TestBits}{(ChecksLength ? "" : ", no length test")}";

        public double? NeededDb => Crossing.OfRate(Curve.Select(point => (point.EbN0Db, point.Per)), PacketErrorRate);
    }

    private sealed record Setting(PointResult Run, PointResult TandemRun)
    {
        public double Bpp => Run.Point.Scenario.Get(Keys.BitsPerPixel);

        public double EbN0Db => Run.Point.Scenario.Get(Keys.EbN0Db);

        public ReceiverSummary Tandem => TandemRun.Summary.Joint;
    }
}
