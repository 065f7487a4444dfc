using Jscd.Fec.ReedSolomon;
using Jscd.Schemes.Ulp;
using Jscd.Schemes.Ulp.Matrix;
using static Jscd.Scenarios.ValueKinds;

namespace Jscd.Scenarios.Schemes;

/// <summary>The keys of the <c>ulp</c> block.</summary>
internal static class UlpKeys
{
    private static readonly KeyGroup Group = new();

    public static readonly ScenarioKey<int> Packets = Group.Transmission("ulp.packets", Whole(1, ErasureSolver.MaxRows));
    public static readonly ScenarioKey<int> PacketBytes = Group.Transmission("ulp.packet-bytes", Whole(1, UlpSettings.MaxPacketBytes));
    public static readonly ScenarioKey<int?> Matrices = Group.Transmission("ulp.matrices", Whole(1, 100_000).Or("auto"));
    public static readonly ScenarioKey<double?> DesignLoss = Group.Transmission("ulp.design-loss", Probability.Or("channel"));
    public static readonly ScenarioKey<string> Parity = Group.Transmission(
        "ulp.parity",
        NameOrPath("optimised, equal, a list of counts or a file", UlpSetup.IsParityName)
    );
    public static readonly ScenarioKey<int> GuessDepth = Group.Receiver("ulp.guess-depth", Whole(0, UlpSettings.MaxGuessDepth));
    public static readonly ScenarioKey<int> AuxBits = Group.Transmission("ulp.aux-bits", Whole(0, AuxiliaryBits.MaxBits));
    public static readonly ScenarioKey<AuxPolicy> AuxPolicy = Group.Transmission("ulp.aux-policy", Choice<AuxPolicy>());
    public static readonly ScenarioKey<int> AuxPackets = Group.Transmission("ulp.aux-packets", Whole(1, ErasureSolver.MaxRows));
    public static readonly ScenarioKey<bool> Localise = Group.Receiver("ulp.localise", Switch);
    public static readonly ScenarioKey<bool> LookAhead = Group.Receiver("ulp.look-ahead", Switch);
    public static readonly ScenarioKey<bool> Rank = Group.Receiver("ulp.rank", Switch);
    public static readonly ScenarioKey<UlpExchange> Exchange = Group.Receiver("ulp.exchange", Choice<UlpExchange>());
    public static readonly ScenarioKey<int> BatchColumns = Group.Receiver("ulp.batch-columns", Whole(1, 1_000_000));
    public static readonly ScenarioKey<double> WorkBudget = Group.Receiver("ulp.work-budget", Positive(1_000_000));

    public static IReadOnlyList<ScenarioKey> All => Group.All;
}
