using Jscd.Actors;
using Jscd.Channels;
using Jscd.Channels.Modems;
using Jscd.Core;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Fec.Ldpc.Standards;
using Jscd.Scenarios.Schemes;

namespace Jscd.Scenarios.Modes;

/// <summary>What <c>ldpc.code = nr-auto</c> stands for. It is chosen once, so nodes, captures and checkpoints see a plain code.</summary>
/// <param name="Mode">The one that carries most of those that meet the target, or else the one that comes nearest.</param>
/// <param name="Caveat">Why the target may be missed, as a sentence, or null.</param>
internal sealed record ModeChoice(Mode Mode, string? Caveat)
{
    public static bool IsAskedFor(Scenario scenario) =>
        scenario.Get(LdpcKeys.Code) == NrCodes.AutoName && ISchemeSetup.Of(scenario) is LdpcSetup;

    /// <returns>Null unless the scenario asks for nr-auto.</returns>
    public static ModeChoice? Of(Scenario scenario)
    {
        if (!IsAskedFor(scenario))
        {
            return null;
        }

        RequireFreedom(scenario);
        double target = scenario.Get(LdpcKeys.TargetErrorRate);

        // Rounded, so that the last bit of a logarithm cannot make two machines choose differently.
        double SpareDb(MeasuredMode row) =>
            Math.Round(EsN0DbOf(scenario, row.Mode) - scenario.Get(LdpcKeys.MarginDb) - row.NeededEsN0Db(target), 6);
        if (ModeTable.BuiltIn.Where(row => SpareDb(row) >= 0).MaxBy(row => row.Mode.BitsPerSymbol) is { } best)
        {
            return new ModeChoice(best.Mode, CaveatOf(scenario));
        }

        return new ModeChoice(
            ModeTable.BuiltIn.MaxBy(SpareDb)!.Mode,
            "The SNR is too low for any mode of nr-auto to meet ldpc.target-wer, so it took the one that comes nearest."
        );
    }

    public Scenario ApplyTo(Scenario scenario) =>
        scenario.With(LdpcKeys.Code.Name, Mode.Code).With(RadioKeys.Modulation.Name, Mode.Modulation.Name);

    private static double EsN0DbOf(Scenario scenario, Mode mode) =>
        scenario.Get(Keys.EsN0Db) ?? SignalToNoise.FromEbN0(scenario.Get(Keys.EbN0Db), mode.BitsPerSymbol).EsN0Db;

    private static void RequireFreedom(Scenario scenario)
    {
        if (scenario.Get(Keys.ChannelModel) is not (ChannelModel.Awgn or ChannelModel.Rayleigh or ChannelModel.Rician))
        {
            throw new InvalidInputException(
                $"nr-auto chooses by the SNR, so it needs the awgn, rayleigh or rician channel, not {scenario[Keys.ChannelModel.Name]}"
            );
        }

        if (scenario.Get(RadioKeys.Modulation) is { Bits: > 1, Name: var name })
        {
            throw new InvalidInputException($"nr-auto chooses its own modulation, so leave channel.modulation at bpsk, not {name}");
        }

        if (scenario.Get(Keys.ChannelModel) != ChannelModel.Awgn && !scenario.Get(Keys.StateInformation))
        {
            throw new InvalidInputException("nr-auto may choose QAM, so through fading it needs channel.csi = on");
        }
    }

    private static string? CaveatOf(Scenario scenario)
    {
        const string Advice = "so words may fail more often than ldpc.target-wer. ldpc.margin-db makes up for that.";
        if (scenario.Get(Keys.ChannelModel) != ChannelModel.Awgn || scenario.Get(Keys.ChannelSchedule) != Keys.NoFile)
        {
            return $"nr-auto chooses once, as for steady awgn at the set SNR, {Advice}";
        }

        // A layered iteration does about the work of two flooding ones.
        int effort = scenario.Get(LdpcKeys.MaxIterations) * (scenario.Get(LdpcKeys.Schedule) == Schedule.Layered ? 2 : 1);
        bool isWeaker =
            scenario.Get(LdpcKeys.Decoder) != CheckRule.Spa
            || scenario.Get(RadioKeys.Demapper) != DemapperKind.Exact
            || effort < Scenario.Default.Get(LdpcKeys.MaxIterations);
        return isWeaker ? $"nr-auto's table is for the default demapper and decoder, and these are weaker, {Advice}" : null;
    }
}
