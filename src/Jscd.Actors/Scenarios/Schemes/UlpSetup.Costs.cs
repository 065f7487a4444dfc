using Jscd.Actors.Timing;

namespace Jscd.Actors.Scenarios.Schemes;

internal sealed partial class UlpSetup
{
    public string[] TypicalLinks =>
        ["", "source.precinct=128 source.markers=on ulp.parity=44x7,38x93 channel.model=fixed-loss channel.lost-packets=39"];

    public Tariff[] Tariffs(Scenario scenario, LinkFiles files, bool hasFeedback) =>
        [
            new(Chore.Encode, IsOptimised(scenario) ? CostKeys.EncodeUlp : CostKeys.EncodeJpeg2000),
            new(Chore.Pack, CostKeys.PackReedSolomon),
            new(Chore.Iterate, CostKeys.ReedSolomon),
            new(Chore.Search, CostKeys.Guesses),
            new(Chore.Decode, CostKeys.DecodeJpeg2000),
            new(Chore.Render, CostKeys.RenderJpeg2000),
        ];

    private static bool IsOptimised(Scenario scenario) => scenario.Get(Keys.Parity) is Optimised or "optimized" or Equal;
}
