using Jscd.Channels;
using Jscd.Core;
using Jscd.Fec.Ldpc;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Jpeg2000;
using Jscd.Schemes;
using Jscd.Schemes.Ldpc;
using Jscd.Schemes.Ldpc.Feedback;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Scenarios;

/// <summary>What a result needs to know of its link. Unlike a <see cref="LinkSetup"/>, it holds no decoder's memory.</summary>
internal sealed record LinkDescription(Scenario Scenario, ChannelSettings Channel, double CodeRate);

/// <summary>The scheme and the channel that a scenario asks for.</summary>
internal sealed record LinkSetup(Scenario Scenario, LdpcCode Code, IScheme Scheme, IChannel Channel, ChannelSettings ChannelSettings)
{
    private const double RevocableWeight = 8;
    private const double AdditiveWeight = 5;
    private const int RevocableFlips = 8;

    public Receiver[] Receivers => Scenario.Get(Keys.Compare) ? [Receiver.Joint, Receiver.Separate] : [Receiver.Joint];

    public LinkDescription Description => new(Scenario, ChannelSettings, Scheme.CodeRate);

    public int FramesInFlight => Scenario.Get(Keys.FramesInFlight);

    /// <param name="scenario">The keys.</param>
    /// <param name="code">A capture's own code, in place of the one that the scenario names.</param>
    public static LinkSetup Of(Scenario scenario, LdpcCode? code = null)
    {
        code ??= CodeCatalog.Get(scenario.Get(Keys.Code));
        ChannelSettings channel = ChannelOf(scenario, code.Rate);
        return new LinkSetup(scenario, code, new LdpcScheme(LdpcSettingsOf(scenario, code, channel)), channel.Create(), channel);
    }

    public static ChannelSettings ChannelOf(Scenario scenario, double codeRate)
    {
        ChannelModel model = scenario.Get(Keys.ChannelModel);
        SignalToNoise snr = scenario.Get(Keys.Loss) switch
        {
            { } when model != ChannelModel.Bsc => throw new InvalidInputException(
                $"channel.loss does not apply to the {ValueKinds.NameOf(model)} channel; leave it unset"
            ),
            > 0.5 => throw new InvalidInputException("channel.loss must be at most 0.5 on the bsc channel"),
            { } crossover => SignalToNoise.FromCrossover(crossover, codeRate),
            _ when scenario.Get(Keys.EsN0Db) is { } esN0Db => SignalToNoise.FromEsN0(esN0Db, codeRate),
            _ => SignalToNoise.FromEbN0(scenario.Get(Keys.EbN0Db), codeRate),
        };
        return new ChannelSettings(model, snr, scenario.Get(Keys.StateInformation), scenario.Get(Keys.Seed));
    }

    public static DecoderOptions DecoderOf(Scenario scenario) =>
        new(scenario.Get(Keys.Decoder), scenario.Get(Keys.Schedule), (float)scenario.Get(Keys.MinSumScale));

    public static double WeightOf(Scenario scenario, ChannelSettings channel) =>
        scenario.Get(Keys.Weight)
        ?? scenario.Get(Keys.Rule) switch
        {
            FeedbackRule.Adaptive => (scenario.Get(Keys.Weights) ?? WeightTable.OfPaper(channel)).At(channel.Snr.EbN0Db),
            FeedbackRule.Additive => AdditiveWeight,
            _ => RevocableWeight,
        };

    private static LdpcSettings LdpcSettingsOf(Scenario scenario, LdpcCode code, ChannelSettings channel)
    {
        FeedbackRule rule = scenario.Get(Keys.Rule);
        return new LdpcSettings
        {
            Source = SourceOptionsOf(scenario),
            UsesPerPixel = scenario.Get(Keys.UsesPerPixel),
            Headers = scenario.Get(Keys.Headers),
            Code = code,
            Decoder = DecoderOf(scenario),
            HeaderFill = scenario.Get(Keys.HeaderFill),
            Layout = scenario.Get(Keys.Layout),
            SpreadWindow = scenario.Get(Keys.SpreadWindow),
            MaxIterations = scenario.Get(Keys.MaxIterations),
            Rule = rule,
            Weight = (float)WeightOf(scenario, channel),
            MeanGain = channel.MeanGain,
            UnconfirmedShare = (float)scenario.Get(Keys.UnconfirmedShare),
            CastsDoubt = rule == FeedbackRule.Revocable && scenario.Get(Keys.Doubt),
            Flips = scenario.Get(Keys.Flips) ?? (rule == FeedbackRule.Revocable ? RevocableFlips : 0),
            Detector = scenario.Get(Keys.Detector),
            TracedFrames = scenario.Get(Keys.TracedFrames),
        };
    }

    private static Jpeg2000Options SourceOptionsOf(Scenario scenario) =>
        new()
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
