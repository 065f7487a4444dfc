using Jscd.Channels;
using Jscd.Core;
using Jscd.Fec.Convolutional;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Fec.ReedSolomon;
using Jscd.Imaging.Video;
using Jscd.Jpeg.Codes;
using Jscd.Jpeg2000;
using Jscd.Scenarios.Schemes;
using Jscd.Scenarios.Timing;
using Jscd.Schemes;
using Jscd.Schemes.Chase;
using Jscd.Schemes.Convolutional;
using Jscd.Schemes.Ldpc;
using Jscd.Schemes.Ldpc.Feedback;
using Jscd.Schemes.Ulp;
using Jscd.Schemes.Ulp.Matrix;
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
