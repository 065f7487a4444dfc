using static Jscd.Scenarios.ValueKinds;

namespace Jscd.Scenarios;

/// <summary>The keys that price work on the virtual clock. A rate is in millions a second.</summary>
internal static class CostKeys
{
    public const double LeastRate = 1e-3;
    public const double MostRate = 1e9;

    private static readonly KeyGroup Group = new("cost.");

    public static readonly ScenarioKey<double?> Encoder = Flat("encoder-mpixel-s", KeyScope.Transmission);
    public static readonly ScenarioKey<double?> Packetizer = Flat("packetizer-mbit-s", KeyScope.Transmission);
    public static readonly ScenarioKey<double?> ChannelDecoder = Flat("channel-decoder-mbit-s", KeyScope.Receiver);
    public static readonly ScenarioKey<double?> SourceDecoder = Flat("source-decoder-mbit-s", KeyScope.Receiver);
    public static readonly ScenarioKey<double?> Render = Flat("render-mpixel-s", KeyScope.Receiver);

    public static readonly ScenarioKey<double?> EncodeJpeg2000 = Rate("encode.jpeg2000-mpixel-s", KeyScope.Transmission);
    public static readonly ScenarioKey<double?> EncodeUlp = Rate("encode.ulp-mpixel-s", KeyScope.Transmission);
    public static readonly ScenarioKey<double?> EncodeJpeg = Rate("encode.jpeg-mpixel-s", KeyScope.Transmission);

    public static readonly ScenarioKey<double?> PackLdpc = Rate("pack.ldpc-mbit-s", KeyScope.Transmission);
    public static readonly ScenarioKey<double?> PackReedSolomon = Rate("pack.reed-solomon-mbit-s", KeyScope.Transmission);
    public static readonly ScenarioKey<double?> PackConvolutional = Rate("pack.convolutional-mbit-s", KeyScope.Transmission);

    public static readonly ScenarioKey<double?> OpenLdpc = Rate("open.ldpc-mbit-s");
    public static readonly ScenarioKey<double?> OpenConvolutional = Rate("open.convolutional-mbit-s");

    public static readonly ScenarioKey<double?> SumProduct = Rate("iterate.spa-medge-s");
    public static readonly ScenarioKey<double?> MinSum = Rate("iterate.min-sum-medge-s");
    public static readonly ScenarioKey<double?> MinSum8Bit = Rate("iterate.min-sum-8bit-medge-s");
    public static readonly ScenarioKey<int> Lanes = Group.Declare("iterate.lanes", Whole(1, 1024), KeyScope.Receiver);
    public static readonly ScenarioKey<double?> Priors = Rate("iterate.priors-mbit-s");
    public static readonly ScenarioKey<double?> ReedSolomon = Rate("iterate.reed-solomon-mbit-s");
    public static readonly ScenarioKey<double?> Bcjr = Rate("iterate.bcjr-mstate-s");
    public static readonly ScenarioKey<double?> MaxLog = Rate("iterate.max-log-mstate-s");
    public static readonly ScenarioKey<double?> Viterbi = Rate("iterate.viterbi-mstate-s");

    public static readonly ScenarioKey<double?> DecodeJpeg2000 = Rate("decode.jpeg2000-mbit-s");
    public static readonly ScenarioKey<double?> DecodeJpeg = Rate("decode.jpeg-mbit-s");
    public static readonly ScenarioKey<double?> Guesses = Rate("decode.guesses-mbit-s");
    public static readonly ScenarioKey<double?> Model = Rate("decode.model-mstep-s");
    public static readonly ScenarioKey<double?> Chase = Rate("decode.chase-mbit-s");
    public static readonly ScenarioKey<double?> SoftJpeg = Rate("decode.soft-jpeg-mbit-s");

    public static readonly ScenarioKey<double?> RenderJpeg2000 = Rate("render.jpeg2000-mpixel-s");
    public static readonly ScenarioKey<double?> Conceal = Rate("render.conceal-mpixel-s");
    public static readonly ScenarioKey<double?> RenderJpeg = Rate("render.jpeg-mpixel-s");

    public static readonly ScenarioKey<double?> Noise = Rate("emulator.noise-mbit-s", KeyScope.Transmission);
    public static readonly ScenarioKey<double?> Packets = Rate("emulator.packets-mbit-s", KeyScope.Transmission);
    public static readonly ScenarioKey<double?> Meter = Rate("emulator.meter-mpixel-s");
    public static readonly ScenarioKey<double?> Cores = Group.Declare("cores", Number(1, 1e6).Or("unlimited"), KeyScope.Receiver);
    public static readonly ScenarioKey<double?> CoresPerStage = Group.Declare(
        "cores-per-stage",
        Number(1, 1e6).Or("unmeasured"),
        KeyScope.Receiver
    );

    public static IReadOnlyList<ScenarioKey> All => Group.All;

    /// <summary>The keys that give a whole stage one rate, whatever its kind of work.</summary>
    public static ScenarioKey<double?>[] FlatRates => [Encoder, Packetizer, ChannelDecoder, SourceDecoder, Render];

    private static ScenarioKey<double?> Flat(string name, KeyScope scope) =>
        Group.Declare(name, Number(LeastRate, MostRate).Or("auto"), scope);

    private static ScenarioKey<double?> Rate(string name, KeyScope scope = KeyScope.Receiver) =>
        Group.Declare(name, Number(LeastRate, MostRate).Or("free"), scope);
}
