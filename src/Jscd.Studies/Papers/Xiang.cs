using Jscd.Actors;
using Jscd.Fec.Convolutional;
using Jscd.Jpeg.Codes;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;
using Jscd.Scenarios.Schemes;
using Jscd.Studies.ErrorRates;
using Jscd.Studies.Results;
using Jscd.Studies.Sweeps;
using static Jscd.Studies.Results.Figures;

namespace Jscd.Studies.Papers;

internal sealed class Xiang : Paper
{
    private const int DcPictureSide = 256;
    private const int TrialsForEachFrame = 200;
    private const double LowestRate = 1e-4;

    private static readonly double[] PictureEbN0Db = [2, 2.5, 3, 3.5, 4, 5];
    private static readonly double[] Rates = [1e-2, 1e-3, LowestRate];
    private static readonly string[] PictureCodes = [ScanCodes.DistanceTwoName, ScanCodes.HuffmanName];

    public override string Name => "xiang";

    public override string Title => "Xiang, Pietrobon and Barbulescu: Iterative Source-Channel Decoding for Robust Image Transmission";

    public override int Trials => 100;

    public override bool StatesTrials => false;

    public override IEnumerable<string> Notes =>
        ["The paper's text ends before its results. Its abstract claims a gain of up to 4 dB, at no stated error rate."];

    public override IEnumerable<SweepPoint> Points(Scenario setUp, PictureShelf shelf) =>
        from ebN0Db in PictureEbN0Db
        from code in PictureCodes
        select new SweepPoint(setUp.With(Keys.Compare.Name, code == PictureCodes[0] ? "on" : "off"), [])
            .With(Keys.EbN0Db.Name, $"{ebN0Db}")
            .With(VlcKeys.DcCode.Name, code)
            .With(VlcKeys.AcCode.Name, code);

    public override async Task<Section[]> DescribeAsync(Study study)
    {
        string path = study.Shelf.Find(PictureName, DcPictureSide) ?? study.SetUp.Get(Keys.InputPath);
        byte[] symbols = DcSymbolTrial.SymbolsOf(InputFrames.Read(path));
        ConvolutionalCode inner = study.SetUp.Get(VlcKeys.Code);
        List<DcCurve> curves = [await MeasureAsync("Separate, huffman", DcSymbolTrial.Separate(symbols, inner), study)];
        foreach (string name in ScanCodes.DcNames)
        {
            study.Report(curves.Count / (1.0 + ScanCodes.DcNames.Count));
            var trial = DcSymbolTrial.Joint(
                symbols,
                DcCode(name),
                inner,
                study.SetUp.Get(ConvolutionalKeys.Bcjr),
                study.SetUp.Get(VlcKeys.Iterations)
            );
            curves.Add(await MeasureAsync($"Iterated, {name}", trial, study));
        }

        return
        [
            CodeTable(),
            GainSection(curves, $"the {symbols.Length} DC symbols of {Path.GetFileName(path)}"),
            .. curves.Skip(1).Select(ByIteration),
            PictureSection(study.Results),
        ];
    }

    private static PrefixCode DcCode(string name) => ScanCodes.LoadDc(name).Luminance;

    private static async Task<DcCurve> MeasureAsync(string name, DcSymbolTrial trial, Study study)
    {
        var meter = new SymbolErrorMeter(trial, Math.Min(3 * study.Frames, 1000), TrialsForEachFrame * Math.Min(study.Frames, 1000));
        List<SymbolErrorPoint> points = [];
        for (double ebN0Db = 1; ebN0Db <= 20 && !(points is [.., { ByIteration: [.., { Rate: < LowestRate }] }]); ebN0Db += 0.5)
        {
            study.Stop.ThrowIfCancellationRequested();
            points.Add(
                await meter.MeasureAsync(
                    ebN0Db,
                    study.SetUp.Get(Keys.ChannelModel),
                    study.SetUp.Get(Keys.Seed),
                    Environment.ProcessorCount,
                    study.Stop
                )
            );
        }

        return new DcCurve(name, points);
    }

    private static Section CodeTable() =>
        new("Table I: the DC codes")
        {
            Table = new TableBuilder<string>(ScanCodes.DcNames)
                .Label("Code", name => name)
                .Column("Paper's mean length", name => Fixed(
                        name switch
                        {
                            ScanCodes.HuffmanName => 2.6790,
                            ScanCodes.PrintedName => 2.9857,
                            _ => null,
                        },
                        4
                    ))
                .Column("Mean length", name => Fixed(DcCode(name).MeanLength(ReversibleCodes.PrintedDcProbabilities), 4))
                .Column("Paper's free distance", name => Fixed(
                        name switch
                        {
                            ScanCodes.HuffmanName => 1,
                            ScanCodes.PrintedName => 2,
                            _ => null,
                        },
                        0
                    ))
                .Column("Computed free distance", name => FreeDistance.Of(DcCode(name)))
                .Column("Reversible", name => DcCode(name).IsReversible ? "yes" : "no")
                .Build(),
        };

    private static Section GainSection(List<DcCurve> curves, string subject)
    {
        TableBuilder<DcCurve> table = new TableBuilder<DcCurve>(curves).Label("Receiver and code", curve => curve.Name);
        foreach (double rate in Rates)
        {
            table
                .Column($"Eb/N0 for {rate:0e+0}", curve => Fixed(curve.NeededDb(rate)))
                .Column("Gain", curve => Fixed(curves[0].NeededDb(rate) - curve.NeededDb(rate)));
        }

        Curve[] lines = [.. curves.Select((curve, colour) => new Curve(curve.Name, curve.Marks(^1), colour, IsDashed: colour == 0))];
        return new Section($"Symbol error rates of {subject}: gains in dB, where the paper claims up to 4")
        {
            Text = "Errors are the edit distance. A longer code is charged for its extra bits.",
            Table = table.Build(),
            Charts =
            [
                ("dc-symbols", new Chart("After the last iteration", "Eb/N0 (dB)", "Symbol error rate", lines) { IsLogarithmic = true }),
            ],
        };
    }

    private static Section ByIteration(DcCurve curve)
    {
        TableBuilder<SymbolErrorPoint> table = new TableBuilder<SymbolErrorPoint>(curve.Points)
            .Label("Eb/N0, dB", point => Fixed(point.Snr.EbN0Db, 1))
            .Column("Frames", point => point.Frames);
        foreach (int iteration in Enumerable.Range(0, curve.Points[0].ByIteration.Length))
        {
            table.Column($"Iteration {iteration + 1}", point =>
                Rate(point.ByIteration[iteration].Rate, point.ByIteration[iteration].RateCi95)
            );
        }

        return new Section($"{curve.Name}: symbol error rate by iteration") { Table = table.Build() };
    }

    private static Section PictureSection(PointResult[] results)
    {
        (string Name, Func<PointResult[], ReceiverSummary> Of)[] receivers =
        [
            ("Joint, distance-2", pair => pair[0].Summary.Joint),
            ("Joint, huffman", pair => pair[1].Summary.Joint),
            ("Separate, standard JPEG", pair => pair[0].Summary.Separate!),
        ];
        PointResult[][] pairs = [.. results.Chunk(PictureCodes.Length)];
        TableBuilder<PointResult[]> table = new TableBuilder<PointResult[]>(pairs).Label("Eb/N0, dB", pair =>
            Fixed(pair[0].Summary.Channel.EbN0Db, 1)
        );
        Array.ForEach(receivers, receiver =>
            table.Column(receiver.Name, pair => WithInterval(receiver.Of(pair).PsnrDb, receiver.Of(pair).PsnrCi95Db))
        );
        IEnumerable<Curve> curves = receivers.Select(
            (receiver, colour) =>
                new Curve(
                    receiver.Name,
                    [
                        .. pairs.Select(pair =>
                            Mark.Around(pair[0].Summary.Channel.EbN0Db, receiver.Of(pair).PsnrDb!.Value, receiver.Of(pair).PsnrCi95Db)
                        ),
                    ],
                    colour,
                    colour == 2
                )
        );
        return new Section("Whole pictures on the same channel uses: mean PSNR in dB")
        {
            Table = table.Build(),
            Charts = [("pictures", new Chart("Whole pictures", "Eb/N0 (dB)", "PSNR (dB)", [.. curves]))],
        };
    }

    private sealed record DcCurve(string Name, List<SymbolErrorPoint> Points)
    {
        public Mark[] Marks(Index iteration) =>
            [
                .. from point in Points
                let errors = point.ByIteration[iteration]
                select new Mark(point.Snr.EbN0Db, errors.Rate, errors.RateCi95[0], errors.RateCi95[1]),
            ];

        public double? NeededDb(double rate) => Crossing.OfRate(Marks(^1).Select(mark => (mark.X, mark.Y)), rate);
    }
}
