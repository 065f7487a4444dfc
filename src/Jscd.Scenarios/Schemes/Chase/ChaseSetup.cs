using Jscd.Actors;
using Jscd.Scenarios.Timing;
using Jscd.Schemes;
using Jscd.Schemes.Chase;

namespace Jscd.Scenarios.Schemes;

internal sealed class ChaseSetup : ConvolutionalSetup, ISchemeSetup
{
    public string Name => "chase";

    public IReadOnlyList<ScenarioKey> OwnKeys => [.. ChaseKeys.All, .. ConvolutionalKeys.All];

    public string[] TypicalRuns => ["", "convolutional.decoder=max-log", "feedback.rule=none"];

    public bool HasIdealDetector => true;

    public static ChaseRule RuleOf(Scenario scenario) =>
        new(scenario.Get(ChaseKeys.TestBits), scenario.Get(ChaseKeys.GroupSize), (float)scenario.Get(ChaseKeys.Beta));

    public IScheme Create(Scenario scenario, ScenarioFiles files) =>
        new ChaseScheme(
            new ChaseSettings
            {
                Source = ISchemeSetup.SourceOptionsOf(scenario),
                Link = SettingsOf(scenario, ChaseKeys.Code, ChaseKeys.Iterations),
                Rule = RuleOf(scenario),
            }
        );

    public Tariff[] Tariffs(Scenario scenario, ScenarioFiles files, bool hasFeedback) =>
        [
            new(Chore.Encode, CostKeys.EncodeJpeg2000),
            .. CodeTariffs(scenario, ChaseKeys.Code, hasFeedback),
            .. hasFeedback ? [new Tariff(Chore.Search, CostKeys.Chase)] : Array.Empty<Tariff>(),
            new(Chore.Decode, CostKeys.DecodeJpeg2000),
            new(Chore.Render, CostKeys.RenderJpeg2000),
        ];

    public string Describe(Scenario scenario) =>
        Describe(
            scenario,
            ChaseKeys.Code,
            $"Chase search with q = {scenario.Get(ChaseKeys.TestBits)} and P = {scenario.Get(ChaseKeys.GroupSize)}"
        );
}
