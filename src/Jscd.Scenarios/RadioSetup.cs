using Jscd.Actors;
using Jscd.Channels;
using Jscd.Channels.Fading;
using Jscd.Channels.Modems;
using Jscd.Core;
using Jscd.Scenarios.Schemes;

namespace Jscd.Scenarios;

/// <summary>Gives a channel its modulation and fading, and refuses those that make no sense on it.</summary>
internal static class RadioSetup
{
    private const double UsualSymbolRateHz = 1e6;

    public static Modulation ModulationOf(Scenario scenario) => scenario.Get(RadioKeys.Modulation);

    public static ChannelSettings Apply(ChannelSettings channel, Scenario scenario)
    {
        channel = channel with
        {
            Modulation = ModulationOf(scenario),
            Demapper = scenario.Get(RadioKeys.Demapper),
            RiceK = scenario.Get(RadioKeys.RiceK),
        };
        CheckModulation(channel, scenario);
        CheckFading(channel, scenario);
        return channel with { Coherence = CoherenceOf(scenario, channel.Modulation) };
    }

    private static void CheckModulation(ChannelSettings channel, Scenario scenario)
    {
        if (channel.Modulation == Modulation.Bpsk)
        {
            return;
        }

        string named = $"channel.modulation = {channel.Modulation.Name}";
        ISchemeSetup scheme = ISchemeSetup.Of(scenario);
        Refuse(scheme.MakesPackets, $"{named} does not apply to the {scheme.Name} scheme, which sends packets and not symbols");
        Refuse(
            channel.Model != ChannelModel.Awgn && !channel.Fades,
            $"{named} does not apply to the {ValueKinds.NameOf(channel.Model)} channel; it needs awgn, rayleigh or rician"
        );
        Refuse(
            channel is { Fades: true, HasStateInformation: false, Modulation.HasOneAmplitude: false },
            $"{named} carries bits in the amplitude, so through fading it needs channel.csi = on"
        );
    }

    private static void CheckFading(ChannelSettings channel, Scenario scenario)
    {
        string model = ValueKinds.NameOf(channel.Model);
        Coherence coherence = scenario.Get(RadioKeys.Coherence);
        bool hasDoppler = scenario.Get(RadioKeys.Doppler) is not null;
        Refuse(hasDoppler && !channel.Fades, $"channel.doppler does not apply to the {model} channel; it needs rayleigh or rician");
        Refuse(
            coherence is not Coherence.Symbol && !channel.Fades,
            $"channel.coherence does not apply to the {model} channel; it needs rayleigh or rician"
        );
        Refuse(
            channel.Model != ChannelModel.Rician && channel.RiceK != Scenario.Default.Get(RadioKeys.RiceK),
            $"channel.rice-k does not apply to the {model} channel; it needs rician"
        );
        Refuse(hasDoppler && coherence is not Coherence.Doppler, "channel.doppler needs channel.coherence = doppler");
        Refuse(!hasDoppler && coherence is Coherence.Doppler, "channel.coherence = doppler needs channel.doppler, as in 10Hz");
    }

    private static Coherence CoherenceOf(Scenario scenario, Modulation modulation)
    {
        double? rateHz = scenario.Get(RadioKeys.SymbolRate);
        if (scenario.Get(RadioKeys.Doppler) is not { } shiftHz)
        {
            Coherence coherence = scenario.Get(RadioKeys.Coherence);
            return coherence is Coherence.Block block ? block with { RateHz = rateHz } : coherence;
        }

        rateHz ??= scenario.Get(Keys.LinkRate) / modulation.Bits ?? UsualSymbolRateHz;
        Refuse(
            shiftHz > rateHz / 2,
            FormattableString.Invariant($"channel.doppler is {shiftHz} Hz, which is more than half of the {rateHz:0.###} symbols a second")
        );
        return new Coherence.Doppler(shiftHz, rateHz.Value);
    }

    private static void Refuse(bool isWrong, string problem)
    {
        if (isWrong)
        {
            throw new InvalidInputException(problem);
        }
    }
}
