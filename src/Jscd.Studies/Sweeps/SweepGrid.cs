using Jscd.Actors;
using Jscd.Channels;
using Jscd.Channels.Fading;
using Jscd.Core;
using Jscd.Scenarios;
using Jscd.Scenarios.Modes;
using Jscd.Scenarios.Schemes;

namespace Jscd.Studies.Sweeps;

/// <summary>One scenario of a sweep, with the values that set it apart.</summary>
internal sealed record SweepPoint(Scenario Scenario, (string Key, string Value)[] Settings)
{
    public string ValueOf(SweepAxis axis) => Settings.First(setting => setting.Key == axis.Key).Value;

    public SweepPoint With(string key, string value) => new(Scenario.With(key, value), [.. Settings, (key, value)]);
}

internal static class SweepGrid
{
    public const int MaxPoints = 10_000;

    /// <summary>Every combination of the axes' values. The last axis changes fastest.</summary>
    public static SweepPoint[] Of(Scenario scenario, IReadOnlyList<SweepAxis> axes)
    {
        if (axes.Aggregate(1.0, (points, axis) => points * axis.Values.Length) > MaxPoints)
        {
            throw new InvalidInputException($"a sweep may have at most {MaxPoints} points");
        }

        if (axes.CountBy(axis => axis.Key).FirstOrDefault(count => count.Value > 1).Key is { } repeated)
        {
            throw new InvalidInputException($"{repeated} is varied twice");
        }

        SweepPoint[] points = axes.Aggregate<SweepAxis, SweepPoint[]>([new SweepPoint(scenario, [])], (sofar, axis) =>
            [.. from point in sofar from value in axis.Values select point.With(axis.Key, value)]
        );

        // Otherwise every point would be the same run under another label.
        foreach ((ScenarioKey replaced, ScenarioKey by) in Keys.Replacements)
        {
            if (axes.Any(axis => axis.Key == replaced.Name) && points.All(point => point.Scenario[by.Name] != Scenario.Default[by.Name]))
            {
                throw new InvalidInputException($"varying {replaced.Name} changes nothing while {by.Name} is set");
            }
        }

        if (axes.FirstOrDefault(axis => !points.Any(point => Applies(axis.Key, point.Scenario))) is { } idle)
        {
            if (idle.Key == LdpcKeys.TargetErrorRate.Name || idle.Key == LdpcKeys.MarginDb.Name)
            {
                throw new InvalidInputException($"varying {idle.Key} changes nothing without the ldpc scheme and ldpc.code = nr-auto");
            }

            throw new InvalidInputException(
                $"varying {idle.Key} changes nothing with the {points[0].Scenario[Keys.Scheme.Name]} scheme "
                    + $"on the {points[0].Scenario[Keys.ChannelModel.Name]} channel"
            );
        }

        return points;
    }

    private static bool Applies(string key, Scenario scenario)
    {
        ChannelModel model = scenario.Get(Keys.ChannelModel);
        return key.Split('.') switch
        {
            ["ldpc", "target-wer" or "margin-db"] => ModeChoice.IsAskedFor(scenario),
            [var block, ..] when ISchemeSetup.All.Any(setup => setup.Name == block) => block == scenario.Get(Keys.Scheme),
            ["cluster" or "node" or "rtp" or "relay", ..] => false,
            ["convolutional", _] => ISchemeSetup.Of(scenario) is ConvolutionalSetup,
            ["channel", "ebn0-db" or "esn0-db"] => !ChannelSetup.LosesPackets(model),
            ["channel", "demapper"] => RadioSetup.ModulationOf(scenario).PartBits > 1 || ModeChoice.IsAskedFor(scenario),
            ["channel", "symbol-rate"] => scenario.Get(RadioKeys.Coherence) is Coherence.Block or Coherence.Doppler,
            ["channel", "lost-packets"] => model == ChannelModel.FixedLoss,
            ["channel", "gemodel", _] => model == ChannelModel.GilbertElliott,
            ["channel", "pattern" or "pattern-first"] => model == ChannelModel.Pattern,
            _ => true,
        };
    }
}
