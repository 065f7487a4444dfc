using Jscd.Actors;
using Jscd.Channels;
using Jscd.Channels.Loss;
using Jscd.Scenarios.Timing;
using Jscd.Schemes;
using Jscd.Schemes.Ldpc;
using Jscd.Schemes.Ulp;
using Jscd.Schemes.Ulp.Parity;

namespace Jscd.Scenarios.Schemes;

internal sealed class UlpSetup : ISchemeSetup
{
    public const string Optimised = "optimised";
    public const string Equal = "equal";

    public string Name => "ulp";

    public IReadOnlyList<ScenarioKey> OwnKeys => UlpKeys.All;

    public string[] TypicalRuns =>
        ["", "source.precinct=128 source.markers=on ulp.parity=44x7,38x93 channel.model=fixed-loss channel.lost-packets=39"];

    public bool MakesPackets => true;

    public string? WhyNot(PictureModel model, Scenario scenario) =>
        model == PictureModel.Temporal && scenario.Get(UlpKeys.Exchange) == UlpExchange.Candidates
            ? null
            : "the ulp scheme takes only feedback.model = temporal, and only with ulp.exchange = candidates";

    /// <summary>Whether a value of <c>ulp.parity</c> is anything but a file's name.</summary>
    public static bool IsParityName(string text) => IsSearchedFor(text) || ParityPattern.IsInline(text);

    public IScheme Create(Scenario scenario, ScenarioFiles files)
    {
        (int packets, int columns, string parity) = (
            scenario.Get(UlpKeys.Packets),
            scenario.Get(UlpKeys.PacketBytes),
            scenario.Get(UlpKeys.Parity)
        );
        IPacketLoss loss = ChannelSetup.Of(scenario, double.NaN, files).Loss!;
        IPacketLoss design = scenario.Get(UlpKeys.DesignLoss) switch
        {
            null => loss,
            { } mean when scenario.Get(Keys.ChannelModel) == ChannelModel.GilbertElliott => ChannelSetup.Bursts(
                scenario,
                mean,
                UlpKeys.DesignLoss
            ),
            { } mean => GilbertElliott.Bernoulli(mean),
        };
        return new UlpScheme(
            new UlpSettings
            {
                Source = ISchemeSetup.SourceOptionsOf(scenario),
                UsesPerPixel = scenario.Get(Keys.UsesPerPixel),
                Headers = scenario.Get(Keys.Headers),
                Packets = packets,
                PacketBytes = columns,
                Matrices = scenario.Get(UlpKeys.Matrices),
                Parity =
                    ParityPattern.IsInline(parity) ? ParityPattern.FromInline(parity, UlpKeys.Parity.Name, packets, columns)
                    : IsParityName(parity) ? null
                    : ParityPattern.FromFile(files.ReadText(UlpKeys.Parity), parity, packets, columns),
                ProtectsEqually = parity == Equal,
                DesignLosses = design.CountDistribution(packets),
                ChannelLosses = loss.CountDistribution(packets),
                GuessDepth = scenario.Get(Keys.Rule) == FeedbackRule.None ? 0 : scenario.Get(UlpKeys.GuessDepth),
                UsesModel = MemoryKeys.ModelOf(scenario) == PictureModel.Temporal,
                ModelBudget = scenario.Get(MemoryKeys.ModelBudget),
                AuxBits = scenario.Get(UlpKeys.AuxBits),
                AuxPolicy = scenario.Get(UlpKeys.AuxPolicy),
                AuxPackets = scenario.Get(UlpKeys.AuxPackets),
                LocalisesErrors = scenario.Get(UlpKeys.Localise),
                LooksAhead = scenario.Get(UlpKeys.LookAhead),
                Ranks = scenario.Get(UlpKeys.Rank),
                Exchange = scenario.Get(UlpKeys.Exchange),
                BatchColumns = scenario.Get(UlpKeys.BatchColumns),
                WorkBudget = (long)(scenario.Get(UlpKeys.WorkBudget) * 1e6),
            }
        );
    }

    public Tariff[] Tariffs(Scenario scenario, ScenarioFiles files, bool hasFeedback) =>
        [
            new(Chore.Encode, IsSearchedFor(scenario.Get(UlpKeys.Parity)) ? CostKeys.EncodeUlp : CostKeys.EncodeJpeg2000),
            new(Chore.Pack, CostKeys.PackReedSolomon),
            new(Chore.Iterate, CostKeys.ReedSolomon),
            new(Chore.Search, CostKeys.Guesses),
            new(Chore.Decode, CostKeys.DecodeJpeg2000),
            new(Chore.Model, CostKeys.Model),
            new(Chore.Render, CostKeys.RenderJpeg2000),
        ];

    public string Describe(Scenario scenario) =>
        $"Reed-Solomon over {scenario.Get(UlpKeys.Packets)} packets, parity {Path.GetFileName(scenario.Get(UlpKeys.Parity))}, "
        + (scenario.Get(Keys.Rule) == FeedbackRule.None ? "no guesses" : DescribeGuessing(scenario));

    private static string DescribeGuessing(Scenario scenario) =>
        $"guess depth {scenario.Get(UlpKeys.GuessDepth)}"
        + (scenario.Get(UlpKeys.Exchange) == UlpExchange.Guesses ? ", guesses steered by verdicts" : "");

    private static bool IsSearchedFor(string parity) => parity is Optimised or "optimized" or Equal;
}
