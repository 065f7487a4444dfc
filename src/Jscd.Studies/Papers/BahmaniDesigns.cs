using Jscd.Actors;
using Jscd.Channels.Loss;
using Jscd.Jpeg2000.RateControl;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;
using Jscd.Scenarios.Schemes;
using Jscd.Schemes.Ulp;
using Jscd.Schemes.Ulp.Parity;
using Jscd.Studies.Results;
using static Jscd.Studies.Results.Figures;

namespace Jscd.Studies.Papers;

/// <summary>
/// The parts of Bahmani's thesis that follow from the rate-distortion curve alone: the parity patterns, and the expected gains.
/// </summary>
internal static class BahmaniDesigns
{
    private const int Packets = 255;
    private const int MostLossPercent = 50;

    private static readonly int[] OtherWidths = [50, 150];

    public static string Capitalised(string name) => char.ToUpperInvariant(name[0]) + name[1..];

    public static Section[] Describe(Scenario setUp, (string Path, BahmaniFigures Figures)[] rows)
    {
        (string Path, BahmaniFigures Figures, Design Ours)[] designs =
        [
            .. rows.Select(row => (row.Path, row.Figures, Design.Of(setUp, row.Path, row.Figures.LossPercent, UlpSetup.Optimised))),
        ];
        string Expected(string path, BahmaniFigures figures, string parity) =>
            Fixed(Design.Of(setUp, path, figures.LossPercent, parity).ExpectedPsnrDb(figures.LossPercent, guessDepth: 0));
        TextTable table = new TableBuilder<(string Path, BahmaniFigures Figures, Design Ours)>(designs)
            .Label("Picture", row => Path.GetFileName(row.Path))
            .Label("Loss", row => $"{row.Figures.LossPercent}%")
            .Label("Thesis", row => row.Figures.Parity)
            .Label("Ours", row => row.Ours.Pattern)
            .Column("Equal, dB", row => Expected(row.Path, row.Figures, UlpSetup.Equal))
            .Column("Thesis, dB", row => Expected(row.Path, row.Figures, row.Figures.Parity))
            .Column("Ours, dB", row => Fixed(row.Ours.ExpectedPsnrDb(row.Figures.LossPercent, guessDepth: 0)))
            .Build();
        IEnumerable<(string, Chart)> charts =
            from row in designs
            group row by (row.Figures.Picture, row.Path) into picture
            from width in picture.Key.Picture == "lena" ? [100, .. OtherWidths] : (int[])[100]
            let sized = setUp.With(UlpKeys.PacketBytes.Name, $"{width}")
            let curves = picture.Select(
                (row, colour) =>
                    GainCurve(
                        width == 100 ? row.Ours : Design.Of(sized, row.Path, row.Figures.LossPercent, UlpSetup.Optimised),
                        row.Figures.LossPercent,
                        colour
                    )
            )
            select (
                $"expected-gain-{picture.Key.Picture}-{width}",
                new Chart($"{Path.GetFileName(picture.Key.Path)}, {Packets} x {width}", "Mean loss (%)", "Expected gain (dB)", [.. curves])
            );
        return
        [
            new Section("Tables 3-I to 3-IV: the parity of each column, and its expected PSNR without guesses") { Table = table },
            new Section("Figures 3-3 to 3-8: the expected gain of one guess a column (equation 3.3)")
            {
                Text =
                    "With our own patterns. The thesis finds almost none at the design loss, and 1.4 dB for Lena at 17% with the design for 10%.",
                Charts = [.. charts],
            },
        ];
    }

    private static Curve GainCurve(Design design, int designPercent, int colour) =>
        new(
            $"designed for {designPercent}%",
            [
                .. Enumerable
                    .Range(0, (2 * MostLossPercent) + 1)
                    .Select(step => new Mark(step / 2.0, design.ExpectedPsnrDb(step / 2.0, 1) - design.ExpectedPsnrDb(step / 2.0, 0))),
            ],
            colour
        );

    private sealed record Design(UlpPlan Plan)
    {
        public string Pattern =>
            string.Join(' ', Plan.Parity.CountBy(parity => parity).Select(run => run.Value > 1 ? $"{run.Key}x{run.Value}" : $"{run.Key}"));

        public static Design Of(Scenario setUp, string path, int lossPercent, string parity)
        {
            Scenario scenario = setUp.With(UlpKeys.DesignLoss.Name, $"{lossPercent / 100.0}").With(UlpKeys.Parity.Name, parity);
            return new Design((UlpPlan)RunSetup.Of(scenario).Scheme.CreateSourceEncoder().Encode(0, InputFrames.Read(path)).Plan!);
        }

        public double ExpectedPsnrDb(double lossPercent, int guessDepth) =>
            new ParityOptimiser(
                new QualityCurve(Plan.CurveBytes, Plan.CurvePsnrDb),
                GilbertElliott.Bernoulli(lossPercent / 100).CountDistribution(Packets),
                Plan.Matrices
            ).ExpectedPsnrDb(Plan.Parity, guessDepth);
    }
}
