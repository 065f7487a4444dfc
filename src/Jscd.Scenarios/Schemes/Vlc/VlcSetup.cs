using Jscd.Actors;
using Jscd.Jpeg.Codes;
using Jscd.Scenarios.Timing;
using Jscd.Schemes;
using Jscd.Schemes.Vlc;

namespace Jscd.Scenarios.Schemes;

internal sealed class VlcSetup : ConvolutionalSetup, ISchemeSetup
{
    public string Name => "vlc";

    public IReadOnlyList<ScenarioKey> OwnKeys => [.. VlcKeys.All, .. ConvolutionalKeys.All];

    public string[] TypicalRuns => ["channel.ebn0-db=2.5", "feedback.rule=none"];

    public bool SendsJpeg2000 => false;

    public IScheme Create(Scenario scenario, ScenarioFiles files) =>
        new VlcScheme(
            new VlcSettings
            {
                Link = SettingsOf(scenario, VlcKeys.Code, VlcKeys.Iterations),
                BitsPerPixel = scenario.Get(Keys.BitsPerPixel),
                Codes = ScanCodes.Load(
                    scenario.Get(VlcKeys.DcCode),
                    scenario.Get(VlcKeys.AcCode),
                    () => files.ReadText(VlcKeys.DcCode),
                    () => files.ReadText(VlcKeys.AcCode)
                ),
                RestartMcus = scenario.Get(VlcKeys.RestartInterval),
                BaselineRestartMcus = scenario.Get(Keys.Compare)
                    ? scenario.Get(VlcKeys.BaselineRestartInterval) ?? scenario.Get(VlcKeys.RestartInterval)
                    : null,
                HalvesChroma = scenario.Get(VlcKeys.Chroma) == "420",
            }
        );

    public Tariff[] Tariffs(Scenario scenario, ScenarioFiles files, bool hasFeedback) =>
        [
            new(Chore.Encode, CostKeys.EncodeJpeg),
            .. CodeTariffs(scenario, VlcKeys.Code, hasFeedback),
            .. hasFeedback ? [new Tariff(Chore.Search, CostKeys.SoftJpeg)] : Array.Empty<Tariff>(),
            new(Chore.Decode, CostKeys.DecodeJpeg),
            new(Chore.Render, CostKeys.RenderJpeg),
        ];

    public string Describe(Scenario scenario) =>
        Describe(scenario, VlcKeys.Code, "soft JPEG decoding")
        + $", DC code {Path.GetFileName(scenario.Get(VlcKeys.DcCode))}, AC code {Path.GetFileName(scenario.Get(VlcKeys.AcCode))}";
}
