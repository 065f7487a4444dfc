using Jscd.Actors;
using Jscd.Scenarios.Schemes;
using static Jscd.Scenarios.ValueKinds;

namespace Jscd.Scenarios;

/// <summary>The keys of a receiver that knows what pictures look like, and remembers those before.</summary>
internal static class MemoryKeys
{
    private static readonly KeyGroup Group = new();

    public static readonly ScenarioKey<bool> Conceal = Group.Receiver("receiver.conceal", Switch);

    public static IReadOnlyList<ScenarioKey> All => Group.All;

    public static bool Conceals(Scenario scenario) => scenario.Get(Conceal) && ISchemeSetup.Of(scenario).SendsJpeg2000;
}
