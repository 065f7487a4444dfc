using Jscd.Actors;
using Jscd.Fec.Convolutional;
using Jscd.Jpeg.Codes;
using Jscd.Scenarios.Timing;
using Jscd.Schemes;
using Jscd.Schemes.Chase;
using Jscd.Schemes.Convolutional;
using Jscd.Schemes.Ldpc;
using Jscd.Schemes.Vlc;

namespace Jscd.Scenarios.Schemes;

/// <summary>A scheme over a convolutional code.</summary>
internal abstract class ConvolutionalSetup
{
    protected static ConvolutionalSettings LinkOf(Scenario scenario, ScenarioKey<ConvolutionalCode> code, ScenarioKey<int> iterations) =>
        new()
        {
            Code = scenario.Get(code),
            Decoder = scenario.Get(Keys.Bcjr),
            UsesPerPixel = scenario.Get(Keys.UsesPerPixel),
            BitsPerUse = RadioSetup.ModulationOf(scenario).Bits,
            Headers = scenario.Get(Keys.Headers),
            HeaderRepeats = scenario.Get(Keys.HeaderRepeats),
            InterleaverSeed = scenario.Get(Keys.InterleaverSeed),
            MaxIterations = scenario.Get(iterations),
            HasFeedback = scenario.Get(Keys.Rule) != FeedbackRule.None,
            Detector = scenario.Get(Keys.Detector),
            TracedFrames = scenario.Get(Keys.TracedFrames),
        };

    protected static Tariff[] CodeTariffs(Scenario scenario, ScenarioKey<ConvolutionalCode> code, bool hasFeedback)
    {
        ScenarioKey<double?> soft = scenario.Get(Keys.Bcjr) == BcjrKind.Exact ? CostKeys.Bcjr : CostKeys.MaxLog;
        return
        [
            new(Chore.Pack, CostKeys.PackConvolutional),
            new(Chore.Open, CostKeys.OpenConvolutional),
            new(Chore.Iterate, hasFeedback ? soft : CostKeys.Viterbi, scenario.Get(code).States),
        ];
    }

    protected static string Describe(Scenario scenario, ScenarioKey code, string feedback) =>
        $"Convolutional code {scenario[code.Name]}, {(scenario.Get(Keys.Rule) == FeedbackRule.None ? "no feedback" : feedback)}";
}

internal sealed class ChaseSetup : ConvolutionalSetup, ISchemeSetup
{
    public string Name => "chase";

    public string[] TypicalLinks => ["", "convolutional.decoder=max-log", "feedback.rule=none"];

    public bool HasIdealDetector => true;

    public static ChaseRule RuleOf(Scenario scenario) =>
        new(scenario.Get(Keys.TestBits), scenario.Get(Keys.GroupSize), (float)scenario.Get(Keys.Beta));

    public IScheme Create(Scenario scenario, LinkFiles files) =>
        new ChaseScheme(
            new ChaseSettings
            {
                Source = ISchemeSetup.SourceOptionsOf(scenario),
                Link = LinkOf(scenario, Keys.ChaseCode, Keys.ChaseIterations),
                Rule = RuleOf(scenario),
            }
        );

    public Tariff[] Tariffs(Scenario scenario, LinkFiles files, bool hasFeedback) =>
        [
            new(Chore.Encode, CostKeys.EncodeJpeg2000),
            .. CodeTariffs(scenario, Keys.ChaseCode, hasFeedback),
            .. hasFeedback ? [new Tariff(Chore.Search, CostKeys.Chase)] : Array.Empty<Tariff>(),
            new(Chore.Decode, CostKeys.DecodeJpeg2000),
            new(Chore.Render, CostKeys.RenderJpeg2000),
        ];

    public string Describe(Scenario scenario) =>
        Describe(scenario, Keys.ChaseCode, $"Chase search with q = {scenario.Get(Keys.TestBits)} and P = {scenario.Get(Keys.GroupSize)}");
}

internal sealed class VlcSetup : ConvolutionalSetup, ISchemeSetup
{
    public string Name => "vlc";

    public string[] TypicalLinks => ["channel.ebn0-db=2.5", "feedback.rule=none"];

    public IScheme Create(Scenario scenario, LinkFiles files) =>
        new VlcScheme(
            new VlcSettings
            {
                Link = LinkOf(scenario, Keys.VlcCode, Keys.VlcIterations),
                BitsPerPixel = scenario.Get(Keys.BitsPerPixel),
                Codes = ScanCodes.Load(
                    scenario.Get(Keys.DcCode),
                    scenario.Get(Keys.AcCode),
                    () => files.ReadText(Keys.DcCode),
                    () => files.ReadText(Keys.AcCode)
                ),
                RestartMcus = scenario.Get(Keys.RestartInterval),
                BaselineRestartMcus = scenario.Get(Keys.Compare)
                    ? scenario.Get(Keys.BaselineRestartInterval) ?? scenario.Get(Keys.RestartInterval)
                    : null,
                HalvesChroma = scenario.Get(Keys.Chroma) == "420",
            }
        );

    public Tariff[] Tariffs(Scenario scenario, LinkFiles files, bool hasFeedback) =>
        [
            new(Chore.Encode, CostKeys.EncodeJpeg),
            .. CodeTariffs(scenario, Keys.VlcCode, hasFeedback),
            .. hasFeedback ? [new Tariff(Chore.Search, CostKeys.SoftJpeg)] : Array.Empty<Tariff>(),
            new(Chore.Decode, CostKeys.DecodeJpeg),
            new(Chore.Render, CostKeys.RenderJpeg),
        ];

    public string Describe(Scenario scenario) =>
        Describe(scenario, Keys.VlcCode, "soft JPEG decoding")
        + $", DC code {Path.GetFileName(scenario.Get(Keys.DcCode))}, AC code {Path.GetFileName(scenario.Get(Keys.AcCode))}";
}
