using Jscd.Actors;
using Jscd.Channels;
using Jscd.Channels.Loss;
using Jscd.Core;
using Jscd.Scenarios.Schemes;

namespace Jscd.Scenarios;

/// <summary>Makes the channel from a scenario's keys, and refuses those that contradict each other.</summary>
internal static class ChannelSetup
{
    public static bool LosesPackets(ChannelModel model) => model >= ChannelModel.Bernoulli;

    public static ChannelSettings Of(Scenario scenario, double codeRate, ScenarioFiles files)
    {
        ChannelModel model = scenario.Get(Keys.ChannelModel);
        double? loss = scenario.Get(Keys.Loss);
        if (loss is not null && model is not (ChannelModel.Bsc or ChannelModel.Bernoulli or ChannelModel.GilbertElliott))
        {
            throw new InvalidInputException($"channel.loss does not apply to the {ValueKinds.NameOf(model)} channel; leave it unset");
        }

        if (ISchemeSetup.Of(scenario) is { MakesPackets: true, Name: var scheme } && !LosesPackets(model))
        {
            throw new InvalidInputException(
                $"the {scheme} scheme sends packets, so channel.model must be bernoulli, gilbert-elliott, fixed-loss or pattern, "
                    + $"not {ValueKinds.NameOf(model)}"
            );
        }

        double bitsPerSymbol = codeRate * RadioSetup.ModulationOf(scenario).Bits;
        SignalToNoise snr = loss switch
        {
            _ when LosesPackets(model) => new SignalToNoise(SignalToNoise.MaxDb, SignalToNoise.MaxDb),
            > 0.5 => throw new InvalidInputException("channel.loss must be at most 0.5 on the bsc channel"),
            { } crossover => SignalToNoise.FromCrossover(crossover, codeRate),
            _ when scenario.Get(Keys.EsN0Db) is { } esN0Db => SignalToNoise.FromEsN0(esN0Db, bitsPerSymbol),
            _ => SignalToNoise.FromEbN0(scenario.Get(Keys.EbN0Db), bitsPerSymbol),
        };
        var channel = new ChannelSettings(model, snr, scenario.Get(Keys.StateInformation), scenario.Get(Keys.Seed))
        {
            Loss = model switch
            {
                ChannelModel.Bernoulli when ISchemeSetup.Of(scenario) is PlainSetup => GilbertElliott.Bernoulli(loss ?? 0),
                ChannelModel.Bernoulli => GilbertElliott.Bernoulli(
                    loss ?? scenario.Get(UlpKeys.DesignLoss) ?? throw Missing(Keys.Loss, model)
                ),
                ChannelModel.GilbertElliott => Bursts(scenario, loss, Keys.Loss),
                ChannelModel.FixedLoss => new FixedLoss(scenario.Get(Keys.LostPackets) ?? throw Missing(Keys.LostPackets, model)),
                ChannelModel.Pattern when scenario.Get(Keys.Pattern) is not Keys.NoFile and var path => new PatternLoss(
                    files.ReadText(Keys.Pattern),
                    path,
                    scenario.Get(Keys.PatternFirst)
                ),
                ChannelModel.Pattern => throw Missing(Keys.Pattern, model),
                _ => null,
            },
        };
        return RadioSetup.Apply(channel, scenario);
    }

    /// <summary>
    /// The scenario's Gilbert-Elliott chain, or given a mean loss from some key, one whose bursts come as often as that needs.
    /// </summary>
    public static GilbertElliott Bursts(Scenario scenario, double? meanLoss, ScenarioKey from)
    {
        double goodToBad = scenario.Get(Keys.GoodToBad) / 100;
        double? badToGood = scenario.Get(Keys.BadToGood) / 100;
        var chain = new GilbertElliott(
            goodToBad,
            badToGood ?? 1 - goodToBad,
            scenario.Get(Keys.LossWhenBad) / 100,
            scenario.Get(Keys.LossWhenGood) / 100
        );
        return meanLoss is not { } loss
            ? chain
            : chain.WithMeanLoss(loss)
                ?? throw new InvalidInputException(
                    FormattableString.Invariant($"{from.Name} is {loss}, which no rate of bursts gives with the other channel.gemodel keys")
                );
    }

    private static InvalidInputException Missing(ScenarioKey key, ChannelModel model) =>
        new($"the {ValueKinds.NameOf(model)} channel needs {key.Name}");
}
