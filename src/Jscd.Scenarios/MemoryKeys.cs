using Jscd.Actors;
using Jscd.Core;
using Jscd.Scenarios.Schemes;
using Jscd.Schemes;
using Jscd.Schemes.Ldpc;
using static Jscd.Scenarios.ValueKinds;

namespace Jscd.Scenarios;

/// <summary>The keys of a receiver that knows what pictures look like, and remembers those before.</summary>
internal static class MemoryKeys
{
    private static readonly KeyGroup Group = new();

    public static readonly ScenarioKey<bool> Conceal = Group.Receiver("receiver.conceal", Switch);
    public static readonly ScenarioKey<PictureModel> Model = Group.Receiver("feedback.model", Choice<PictureModel>());
    public static readonly ScenarioKey<double> ModelBudget = Group.Receiver("feedback.model-budget", Positive(100_000));

    public static IReadOnlyList<ScenarioKey> All => Group.All;

    /// <summary>A link with no feedback has no use for a model.</summary>
    public static PictureModel ModelOf(Scenario scenario) =>
        scenario.Get(Keys.Rule) == FeedbackRule.None ? PictureModel.None : scenario.Get(Model);

    public static bool Conceals(Scenario scenario) => scenario.Get(Conceal) && ISchemeSetup.Of(scenario).SendsJpeg2000;

    /// <summary>Refuses a model that the link could not use.</summary>
    public static void Check(Scenario scenario)
    {
        if (ModelOf(scenario) is not PictureModel.None and var model && ISchemeSetup.Of(scenario).WhyNot(model, scenario) is { } reason)
        {
            throw new InvalidInputException(reason);
        }
    }
}
