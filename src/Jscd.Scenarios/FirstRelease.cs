using Jscd.Actors;

namespace Jscd.Scenarios;

/// <summary>The values under which the link and the loop behave as in files of format 1. docs/corrections.md lists them.</summary>
internal static class FirstRelease
{
    private static readonly Dictionary<string, string> FlatRates = new()
    {
        [CostKeys.Encoder.Name] = "20",
        [CostKeys.Packetizer.Name] = "500",
        [CostKeys.ChannelDecoder.Name] = "300",
        [CostKeys.SourceDecoder.Name] = "40",
        [CostKeys.Render.Name] = "100",
    };

    public static Scenario Defaults { get; } =
        FlatRates
            .Aggregate(Scenario.Default, (scenario, rate) => scenario.With(rate.Key, rate.Value))
            .With(Keys.Interleave.Name, "off")
            .With(Keys.OverheadBytes.Name, "0")
            .With(Keys.HandOver.Name, "free")
            .With(Keys.Hurry.Name, "off");

    public static bool IsDefaultRate(string key, string value) => FlatRates.GetValueOrDefault(key) == value;

    /// <summary>As a scenario.conf that it saved has them.</summary>
    public static bool HasDefaultRates(Scenario scenario) => FlatRates.All(rate => scenario[rate.Key] == rate.Value);
}
