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

    public string[] TypicalLinks =>
        ["", "source.precinct=128 source.markers=on ulp.parity=44x7,38x93 channel.model=fixed-loss channel.lost-packets=39"];

    public bool MakesPackets => true;

    /// <summary>Whether a value of <c>ulp.parity</c> is anything but a file's name.</summary>
    public static bool IsParityName(string text) => IsSearchedFor(text) || ParityPattern.IsInline(text);

    public IScheme Create(Scenario scenario, LinkFiles files)
    {
        (int packets, int columns, string parity) = (scenario.Get(Keys.Packets), scenario.Get(Keys.PacketBytes), scenario.Get(Keys.Parity));
        IPacketLoss loss = ChannelSetup.Of(scenario, double.NaN, files).Loss!;
        IPacketLoss design = scenario.Get(Keys.DesignLoss) switch
        {
            null => loss,
            { } mean when scenario.Get(Keys.ChannelModel) == ChannelModel.GilbertElliott => ChannelSetup.Bursts(
                scenario,
                mean,
                Keys.DesignLoss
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
                Matrices = scenario.Get(Keys.Matrices),
                Parity =
                    ParityPattern.IsInline(parity) ? ParityPattern.FromInline(parity, Keys.Parity.Name, packets, columns)
                    : IsParityName(parity) ? null
                    : ParityPattern.FromFile(files.ReadText(Keys.Parity), parity, packets, columns),
                ProtectsEqually = parity == Equal,
                DesignLosses = design.CountDistribution(packets),
                ChannelLosses = loss.CountDistribution(packets),
                GuessDepth = scenario.Get(Keys.Rule) == FeedbackRule.None ? 0 : scenario.Get(Keys.GuessDepth),
                AuxBits = scenario.Get(Keys.AuxBits),
                AuxPolicy = scenario.Get(Keys.AuxPolicy),
                AuxPackets = scenario.Get(Keys.AuxPackets),
                LocalisesErrors = scenario.Get(Keys.Localise),
                LooksAhead = scenario.Get(Keys.LookAhead),
                Ranks = scenario.Get(Keys.Rank),
                Exchange = scenario.Get(Keys.Exchange),
                BatchColumns = scenario.Get(Keys.BatchColumns),
                WorkBudget = (long)(scenario.Get(Keys.WorkBudget) * 1e6),
            }
        );
    }

    public Tariff[] Tariffs(Scenario scenario, LinkFiles files, bool hasFeedback) =>
        [
            new(Chore.Encode, IsSearchedFor(scenario.Get(Keys.Parity)) ? CostKeys.EncodeUlp : CostKeys.EncodeJpeg2000),
            new(Chore.Pack, CostKeys.PackReedSolomon),
            new(Chore.Iterate, CostKeys.ReedSolomon),
            new(Chore.Search, CostKeys.Guesses),
            new(Chore.Decode, CostKeys.DecodeJpeg2000),
            new(Chore.Render, CostKeys.RenderJpeg2000),
        ];

    public string Describe(Scenario scenario) =>
        $"Reed-Solomon over {scenario.Get(Keys.Packets)} packets, parity {Path.GetFileName(scenario.Get(Keys.Parity))}, "
        + (scenario.Get(Keys.Rule) == FeedbackRule.None ? "no guesses" : DescribeGuessing(scenario));

    private static string DescribeGuessing(Scenario scenario) =>
        $"guess depth {scenario.Get(Keys.GuessDepth)}"
        + (scenario.Get(Keys.Exchange) == UlpExchange.Guesses ? ", guesses steered by verdicts" : "");

    private static bool IsSearchedFor(string parity) => parity is Optimised or "optimized" or Equal;
}
