using Jscd.Actors;
using Jscd.Fec.Convolutional;
using Jscd.Scenarios.Timing;
using Jscd.Schemes.Convolutional;
using Jscd.Schemes.Ldpc;

namespace Jscd.Scenarios.Schemes;

/// <summary>A scheme over a convolutional code.</summary>
internal abstract class ConvolutionalSetup
{
    protected static ConvolutionalSettings SettingsOf(
        Scenario scenario,
        ScenarioKey<ConvolutionalCode> code,
        ScenarioKey<int> iterations
    ) =>
        new()
        {
            Code = scenario.Get(code),
            Decoder = scenario.Get(ConvolutionalKeys.Bcjr),
            UsesPerPixel = scenario.Get(Keys.UsesPerPixel),
            BitsPerUse = RadioSetup.ModulationOf(scenario).Bits,
            Headers = scenario.Get(Keys.Headers),
            HeaderRepeats = scenario.Get(ConvolutionalKeys.HeaderRepeats),
            InterleaverSeed = scenario.Get(ConvolutionalKeys.InterleaverSeed),
            MaxIterations = scenario.Get(iterations),
            HasFeedback = scenario.Get(Keys.Rule) != FeedbackRule.None,
            Detector = scenario.Get(Keys.Detector),
            TracedFrames = scenario.Get(Keys.TracedFrames),
        };

    protected static Tariff[] CodeTariffs(Scenario scenario, ScenarioKey<ConvolutionalCode> code, bool hasFeedback)
    {
        ScenarioKey<double?> soft = scenario.Get(ConvolutionalKeys.Bcjr) == BcjrKind.Exact ? CostKeys.Bcjr : CostKeys.MaxLog;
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
