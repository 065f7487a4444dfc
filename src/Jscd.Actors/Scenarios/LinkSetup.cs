using Jscd.Channels;
using Jscd.Fec.Ldpc;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Jpeg2000;
using Jscd.Schemes;
using Jscd.Schemes.Ldpc;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Scenarios;

/// <summary>The scheme and the channel that a scenario asks for.</summary>
internal sealed record LinkSetup(Scenario Scenario, LdpcCode Code, IScheme Scheme, IChannel Channel, SignalToNoise Snr)
{
    private const double RevocableWeight = 8;
    private const double AdditiveWeight = 5;

    public Receiver[] Receivers => Scenario.Get(Keys.Compare) ? [Receiver.Joint, Receiver.Separate] : [Receiver.Joint];

    public int FramesInFlight => Scenario.Get(Keys.FramesInFlight);

    /// <param name="scenario">The keys.</param>
    /// <param name="code">A capture's own code, in place of the one that the scenario names.</param>
    public static LinkSetup Of(Scenario scenario, LdpcCode? code = null)
    {
        code ??= CodeCatalog.Get(scenario.Get(Keys.Code));
        var scheme = new LdpcScheme(LdpcSettingsOf(scenario, code));
        SignalToNoise snr = scenario.Get(Keys.EsN0Db) is { } esN0Db
            ? SignalToNoise.FromEsN0(esN0Db, scheme.CodeRate)
            : SignalToNoise.FromEbN0(scenario.Get(Keys.EbN0Db), scheme.CodeRate);
        return new LinkSetup(scenario, code, scheme, new AwgnChannel(snr, scenario.Get(Keys.Seed)), snr);
    }

    public static LdpcSettings LdpcSettingsOf(Scenario scenario, LdpcCode code)
    {
        FeedbackRule rule = scenario.Get(Keys.Rule);
        return new LdpcSettings
        {
            Source = SourceOptionsOf(scenario),
            UsesPerPixel = scenario.Get(Keys.UsesPerPixel),
            Headers = scenario.Get(Keys.Headers),
            Code = code,
            HeaderFill = scenario.Get(Keys.HeaderFill),
            Layout = scenario.Get(Keys.Layout),
            MaxIterations = scenario.Get(Keys.MaxIterations),
            Rule = rule,
            Weight = (float)(scenario.Get(Keys.Weight) ?? (rule == FeedbackRule.Revocable ? RevocableWeight : AdditiveWeight)),
            AwaitsConfirmation = scenario.Get(Keys.Confirm) ?? (rule == FeedbackRule.Revocable && scenario.Get(Keys.Layout) == LayoutKind.Sequential),
            Detector = scenario.Get(Keys.Detector),
            TracedFrames = scenario.Get(Keys.TracedFrames),
        };
    }

    public static Jpeg2000Options SourceOptionsOf(Scenario scenario) => new()
    {
        BitsPerPixel = scenario.Get(Keys.BitsPerPixel),
        CodeblockSize = scenario.Get(Keys.Codeblock),
        Layers = scenario.Get(Keys.Layers),
        Levels = scenario.Get(Keys.Levels),
        Progression = scenario.Get(Keys.Progression),
        PrecinctSize = scenario.Get(Keys.Precinct),
        StartOfPacketMarkers = scenario.Get(Keys.Markers),
        EndOfHeaderMarkers = scenario.Get(Keys.Markers),
    };
}
