using Jscd.Fec.Convolutional;
using Jscd.Schemes.Chase;
using Jscd.Schemes.Convolutional;
using static Jscd.Scenarios.ValueKinds;

namespace Jscd.Scenarios.Schemes;

/// <summary>The keys of the <c>chase</c> block.</summary>
internal static class ChaseKeys
{
    private static readonly KeyGroup Group = new();

    public static readonly ScenarioKey<ConvolutionalCode> Code = Group.Transmission("chase.code", ConvolutionalKeys.Polynomials);
    public static readonly ScenarioKey<int> TestBits = Group.Receiver("chase.q", Whole(0, ChaseRule.MaxTestBits));
    public static readonly ScenarioKey<int> GroupSize = Group.Transmission("chase.p", Whole(1, 1_000_000));
    public static readonly ScenarioKey<double> Beta = Group.Receiver("chase.beta", Number(0, SoftValues.MaxLlr));
    public static readonly ScenarioKey<int> Iterations = Group.Receiver("chase.iterations", Whole(1, 1000));

    public static IReadOnlyList<ScenarioKey> All => Group.All;
}
