using Jscd.Actors;
using Jscd.Channels;
using Jscd.Fec.Ldpc;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Fec.Ldpc.Standards;
using Jscd.Scenarios.Timing;
using Jscd.Schemes;
using Jscd.Schemes.Ldpc;
using Jscd.Schemes.Ldpc.Feedback;

namespace Jscd.Scenarios.Schemes;

internal sealed class LdpcSetup : ISchemeSetup
{
    private const double RevocableWeight = 8;
    private const double AdditiveWeight = 5;
    private const int RevocableFlips = 8;

    public string Name => "ldpc";

    public IReadOnlyList<ScenarioKey> OwnKeys => LdpcKeys.All;

    public string[] TypicalRuns =>
        ["", "ldpc.decoder=min-sum channel.ebn0-db=4.4", "ldpc.decoder=min-sum-8bit ldpc.code=nr-12672-8448 channel.ebn0-db=2.4"];

    public bool HasIdealDetector => true;

    public bool CanRetransmit => true;

    public static bool SpreadsForModel(Scenario scenario) =>
        scenario.Get(LdpcKeys.Spread) is var choice && choice == SpreadFor.Auto
            ? MemoryKeys.ModelOf(scenario) != PictureModel.None
            : choice == SpreadFor.Model;

    public static DecoderOptions DecoderOf(Scenario scenario) =>
        new(scenario.Get(LdpcKeys.Decoder), scenario.Get(LdpcKeys.Schedule), (float)scenario.Get(LdpcKeys.MinSumScale));

    public static double WeightOf(Scenario scenario, ChannelSettings channel) =>
        scenario.Get(Keys.Weight)
        ?? scenario.Get(Keys.Rule) switch
        {
            FeedbackRule.Adaptive => (scenario.Get(Keys.Weights) ?? WeightTable.OfPaper(channel)).At(channel.Snr.EbN0Db),
            FeedbackRule.Additive => AdditiveWeight,
            _ => RevocableWeight,
        };

    /// <summary>A standard's code goes by its name and not among the link's files, since a matrix does not say what is sent.</summary>
    public static LdpcCode CodeOf(Scenario scenario, ScenarioFiles files, int bitsPerSymbol = 1)
    {
        string name = scenario.Get(LdpcKeys.Code);
        return StandardCodes.IsName(name) ? CodeCatalog.Get(name).ForBitsPerSymbol(bitsPerSymbol) : files.ReadCode();
    }

    public string? WhyNot(PictureModel model, Scenario scenario) =>
        scenario.Get(Keys.Rule) == FeedbackRule.Revocable && scenario.Get(Keys.Detector) == Detector.Real
            ? null
            : "feedback.model needs feedback.rule = revocable and feedback.detector = real";

    public IScheme Create(Scenario scenario, ScenarioFiles files)
    {
        LdpcCode code = CodeOf(scenario, files, RadioSetup.ModulationOf(scenario).Bits);
        return new LdpcScheme(SettingsOf(scenario, code, ChannelSetup.Of(scenario, code.Rate, files)));
    }

    public Tariff[] Tariffs(Scenario scenario, ScenarioFiles files, bool hasFeedback)
    {
        ParityCheckMatrix matrix = CodeOf(scenario, files).Matrix;
        ScenarioKey<double?> rule = scenario.Get(LdpcKeys.Decoder) switch
        {
            CheckRule.MinSum => CostKeys.MinSum,
            CheckRule.MinSum8Bit => CostKeys.MinSum8Bit,
            _ => CostKeys.SumProduct,
        };
        return
        [
            new(Chore.Encode, CostKeys.EncodeJpeg2000),
            new(Chore.Pack, CostKeys.PackLdpc),
            new(Chore.Open, CostKeys.OpenLdpc),
            new(Chore.Iterate, rule, (double)matrix.EdgeBits.Length / matrix.Bits),
            new(Chore.Heed, CostKeys.Priors),
            new(Chore.Decode, CostKeys.DecodeJpeg2000),
            new(Chore.Model, CostKeys.Model),
            new(Chore.Render, CostKeys.RenderJpeg2000),
        ];
    }

    public string Describe(Scenario scenario) =>
        $"{Path.GetFileName(scenario.Get(LdpcKeys.Code))}, {scenario[LdpcKeys.Layout.Name]} layout, feedback {scenario[Keys.Rule.Name]}"
        + (MemoryKeys.ModelOf(scenario) == PictureModel.None ? "" : $" with the {scenario[MemoryKeys.Model.Name]} model");

    private static LdpcSettings SettingsOf(Scenario scenario, LdpcCode code, ChannelSettings channel)
    {
        FeedbackRule rule = scenario.Get(Keys.Rule);
        bool isInGroups = scenario.Get(CostKeys.ChannelDecoder) is null && scenario.Get(LdpcKeys.Decoder) != CheckRule.MinSum8Bit;
        return new LdpcSettings
        {
            Source = ISchemeSetup.SourceOptionsOf(scenario),
            UsesPerPixel = scenario.Get(Keys.UsesPerPixel),
            BitsPerUse = channel.Modulation.Bits,
            Headers = scenario.Get(Keys.Headers),
            Code = code,
            Decoder = DecoderOf(scenario),
            HeaderFill = scenario.Get(LdpcKeys.HeaderFill),
            Layout = scenario.Get(LdpcKeys.Layout),
            SpreadWindow = scenario.Get(LdpcKeys.SpreadWindow),
            MaxIterations = scenario.Get(LdpcKeys.MaxIterations),
            Rule = rule,
            Weight = (float)WeightOf(scenario, channel),
            MeanGain = channel.MeanGain,
            UnconfirmedShare = (float)scenario.Get(Keys.UnconfirmedShare),
            CastsDoubt = rule == FeedbackRule.Revocable && scenario.Get(Keys.Doubt),
            Flips = scenario.Get(Keys.Flips) ?? (rule == FeedbackRule.Revocable ? RevocableFlips : 0),
            Model = MemoryKeys.ModelOf(scenario),
            ModelBudget = scenario.Get(MemoryKeys.ModelBudget),
            SpreadsForModel = SpreadsForModel(scenario),
            Detector = scenario.Get(Keys.Detector),
            ChargedLanes = isInGroups ? scenario.Get(CostKeys.Lanes) : 1,
            TracedFrames = scenario.Get(Keys.TracedFrames),
        };
    }
}
