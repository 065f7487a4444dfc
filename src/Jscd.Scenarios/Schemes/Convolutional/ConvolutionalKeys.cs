using Jscd.Fec.Convolutional;
using static Jscd.Scenarios.ValueKinds;

namespace Jscd.Scenarios.Schemes;

/// <summary>The keys that the schemes over a convolutional code share.</summary>
internal static class ConvolutionalKeys
{
    private static readonly KeyGroup Group = new();

    public static readonly ScenarioKey<BcjrKind> Bcjr = Group.Receiver("convolutional.decoder", Choice<BcjrKind>());
    public static readonly ScenarioKey<int> HeaderRepeats = Group.Transmission("convolutional.header-repeats", Whole(1, 64));
    public static readonly ScenarioKey<ulong> InterleaverSeed = Group.Transmission("convolutional.interleaver-seed", ValueKinds.Seed);

    public static IReadOnlyList<ScenarioKey> All => Group.All;

    public static ValueKind<ConvolutionalCode> Polynomials =>
        new("two octal polynomials, as in 15/13", text => (true, ConvolutionalCode.Parse(text)));
}
