using Jscd.Fec.Convolutional;
using Jscd.Jpeg.Codes;
using static Jscd.Scenarios.ValueKinds;

namespace Jscd.Scenarios.Schemes;

/// <summary>The keys of the <c>vlc</c> block.</summary>
internal static class VlcKeys
{
    private static readonly KeyGroup Group = new();

    public static readonly ScenarioKey<ConvolutionalCode> Code = Group.Transmission("vlc.code", ConvolutionalKeys.Polynomials);
    public static readonly ScenarioKey<string> DcCode = Group.Transmission(
        "vlc.dc-code",
        NameOrPath("huffman, printed, distance-2 or a file", ScanCodes.DcNames.Contains)
    );
    public static readonly ScenarioKey<string> AcCode = Group.Transmission(
        "vlc.ac-code",
        NameOrPath("huffman, distance-2 or a file", ScanCodes.AcNames.Contains)
    );
    public static readonly ScenarioKey<int> RestartInterval = Group.Transmission("vlc.restart-interval", Whole(0, ushort.MaxValue));
    public static readonly ScenarioKey<int?> BaselineRestartInterval = Group.Transmission(
        "vlc.baseline-restart-interval",
        Whole(0, ushort.MaxValue).Or("same")
    );
    public static readonly ScenarioKey<string> Chroma = Group.Transmission("vlc.chroma", Word("420", "444"));
    public static readonly ScenarioKey<int> Iterations = Group.Receiver("vlc.iterations", Whole(1, 1000));

    public static IReadOnlyList<ScenarioKey> All => Group.All;
}
