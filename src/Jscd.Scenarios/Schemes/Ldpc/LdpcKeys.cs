using Jscd.Fec.Ldpc.Codes;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Fec.Ldpc.Standards;
using Jscd.Schemes.Ldpc;
using static Jscd.Scenarios.ValueKinds;

namespace Jscd.Scenarios.Schemes;

/// <summary>The values of <c>ldpc.spread-for</c>.</summary>
internal enum SpreadFor
{
    Auto,
    Check,
    Model,
}

/// <summary>The keys of the <c>ldpc</c> block.</summary>
internal static class LdpcKeys
{
    private static readonly KeyGroup Group = new();

    public static readonly ScenarioKey<string> Code = Group.Transmission(
        "ldpc.code",
        NameOrPath($"{NrCodes.AutoName}, {CodeCatalog.Choices}", name => name == NrCodes.AutoName || CodeCatalog.IsName(name))
    );
    public static readonly ScenarioKey<double> TargetErrorRate = Group.Transmission("ldpc.target-wer", Number(0.001, 0.1));
    public static readonly ScenarioKey<double> MarginDb = Group.Transmission("ldpc.margin-db", Number(-10, 50));
    public static readonly ScenarioKey<CheckRule> Decoder = Group.Receiver("ldpc.decoder", Decoders());
    public static readonly ScenarioKey<double> MinSumScale = Group.Receiver("ldpc.min-sum-scale", Positive(1));
    public static readonly ScenarioKey<Schedule> Schedule = Group.Receiver("ldpc.schedule", Choice<Schedule>());
    public static readonly ScenarioKey<int> MaxIterations = Group.Receiver("ldpc.max-iterations", Whole(1, 10_000));
    public static readonly ScenarioKey<int> QuietIterations = Group.Receiver("ldpc.quiet-iterations", Whole(0, 10_000));
    public static readonly ScenarioKey<LayoutKind> Layout = Group.Transmission("ldpc.layout", Choice<LayoutKind>());
    public static readonly ScenarioKey<double?> SpreadWindow = Group.Transmission("ldpc.spread-window", Number(0, 10).Or("off"));
    public static readonly ScenarioKey<SpreadFor> Spread = Group.Transmission("ldpc.spread-for", Choice<SpreadFor>());
    public static readonly ScenarioKey<double> HeaderFill = Group.Transmission("ldpc.header-fill", Number(0.01, 1));

    public static IReadOnlyList<ScenarioKey> All => Group.All;

    private static ValueKind<CheckRule> Decoders()
    {
        // In the order of the enum, whose own names cannot spell the last.
        string[] names = ["spa", "min-sum", "min-sum-8bit"];
        ValueKind<string> words = Word(names);
        return new(words.Expected, text => words.TryParse(text) is (true, var name) ? (true, (CheckRule)names.IndexOf(name)) : default);
    }
}
