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

namespace Jscd.Scenarios;

/// <summary>Every scenario key, with the values that it takes.</summary>
internal static class Keys
{
    public const string BuiltInPicture = "builtin";
    public const string BuiltInClip = "builtin-clip";
    public const string NoFile = "unset";

    private static readonly List<ScenarioKey> Declared = [];

    public static readonly ScenarioKey<string> Scheme = Link("scheme", Word([.. ISchemeSetup.All.Select(setup => setup.Name)]));
    public static readonly ScenarioKey<ulong> Seed = Link("seed", ValueKinds.Seed);
    public static readonly ScenarioKey<bool> Compare = Receiver("compare", Switch);
    public static readonly ScenarioKey<ClockKind> Clock = Receiver("clock", Choice<ClockKind>());
    public static readonly ScenarioKey<double?> Deadline = Receiver("deadline", Quantities.Duration.Or("off"));

    public static readonly ScenarioKey<string> InputPath = Link(
        "input.path",
        NameOrPath(
            "a picture, a clip, a folder, -, builtin or builtin-clip",
            name => name is BuiltInPicture or BuiltInClip or FrameSource.StandardInputPath
        )
    );
    public static readonly ScenarioKey<int?> Frames = Receiver("input.frames", Whole(1, 100_000_000).Or("all"));
    public static readonly ScenarioKey<double?> FramesPerSecond = Link("input.fps", Number(0.001, 1e6).Or("auto"));
    public static readonly ScenarioKey<bool> EncodeOnce = Link("input.encode-once", Switch);

    public static readonly ScenarioKey[] Source = [.. SourceKeys.All.Select(Declare)];

    public static readonly ScenarioKey<double> BitsPerPixel = Link("source.bpp", Positive(Jpeg2000Options.MaxBitsPerPixel));
    public static readonly ScenarioKey<int> Codeblock = Link("source.codeblock", PowerOfTwo(4, 64));
    public static readonly ScenarioKey<int> Layers = Link("source.layers", Whole(1, Jpeg2000Options.MaxLayers));
    public static readonly ScenarioKey<int> Levels = Link("source.levels", Whole(0, Jpeg2000Options.MaxLevels));
    public static readonly ScenarioKey<ProgressionOrder> Progression = Link("source.progression", Choice<ProgressionOrder>());
    public static readonly ScenarioKey<int> Precinct = Link("source.precinct", PowerOfTwo(8, 32768));
    public static readonly ScenarioKey<bool> Markers = Link("source.markers", Switch);
    public static readonly ScenarioKey<HeaderMode> Headers = Link("source.headers", Choice<HeaderMode>());

    public static readonly ScenarioKey<string> Code = Link("ldpc.code", NameOrPath(CodeCatalog.Choices, CodeCatalog.IsName));
    public static readonly ScenarioKey<CheckRule> Decoder = Receiver("ldpc.decoder", Choice<CheckRule>());
    public static readonly ScenarioKey<double> MinSumScale = Receiver("ldpc.min-sum-scale", Positive(1));
    public static readonly ScenarioKey<Schedule> Schedule = Receiver("ldpc.schedule", Choice<Schedule>());
    public static readonly ScenarioKey<int> MaxIterations = Receiver("ldpc.max-iterations", Whole(1, 10_000));
    public static readonly ScenarioKey<LayoutKind> Layout = Link("ldpc.layout", Choice<LayoutKind>());
    public static readonly ScenarioKey<double?> SpreadWindow = Link("ldpc.spread-window", Number(0, 10).Or("off"));
    public static readonly ScenarioKey<double> HeaderFill = Link("ldpc.header-fill", Number(0.01, 1));

    public static readonly ScenarioKey<int> Packets = Link("ulp.packets", Whole(1, ErasureSolver.MaxRows));
    public static readonly ScenarioKey<int> PacketBytes = Link("ulp.packet-bytes", Whole(1, UlpSettings.MaxPacketBytes));
    public static readonly ScenarioKey<int?> Matrices = Link("ulp.matrices", Whole(1, 100_000).Or("auto"));
    public static readonly ScenarioKey<double?> DesignLoss = Link("ulp.design-loss", Number(0, 1).Or("channel"));
    public static readonly ScenarioKey<string> Parity = Link(
        "ulp.parity",
        NameOrPath("optimised, equal, a list of counts or a file", UlpSetup.IsParityName)
    );
    public static readonly ScenarioKey<int> GuessDepth = Receiver("ulp.guess-depth", Whole(0, UlpSettings.MaxGuessDepth));
    public static readonly ScenarioKey<int> AuxBits = Link("ulp.aux-bits", Whole(0, AuxiliaryBits.MaxBits));
    public static readonly ScenarioKey<AuxPolicy> AuxPolicy = Link("ulp.aux-policy", Choice<AuxPolicy>());
    public static readonly ScenarioKey<int> AuxPackets = Link("ulp.aux-packets", Whole(1, ErasureSolver.MaxRows));
    public static readonly ScenarioKey<bool> Localise = Receiver("ulp.localise", Switch);
    public static readonly ScenarioKey<bool> LookAhead = Receiver("ulp.look-ahead", Switch);
    public static readonly ScenarioKey<bool> Rank = Receiver("ulp.rank", Switch);
    public static readonly ScenarioKey<UlpExchange> Exchange = Receiver("ulp.exchange", Choice<UlpExchange>());
    public static readonly ScenarioKey<int> BatchColumns = Receiver("ulp.batch-columns", Whole(1, 1_000_000));
    public static readonly ScenarioKey<double> WorkBudget = Receiver("ulp.work-budget", Positive(1_000_000));

    public static readonly ScenarioKey<ConvolutionalCode> ChaseCode = Link("chase.code", PolynomialsKind());
    public static readonly ScenarioKey<int> TestBits = Receiver("chase.q", Whole(0, ChaseRule.MaxTestBits));
    public static readonly ScenarioKey<int> GroupSize = Link("chase.p", Whole(1, 1_000_000));
    public static readonly ScenarioKey<double> Beta = Receiver("chase.beta", Number(0, SoftValues.MaxLlr));
    public static readonly ScenarioKey<int> ChaseIterations = Receiver("chase.iterations", Whole(1, 1000));

    public static readonly ScenarioKey<ConvolutionalCode> VlcCode = Link("vlc.code", PolynomialsKind());
    public static readonly ScenarioKey<string> DcCode = Link(
        "vlc.dc-code",
        NameOrPath("huffman, printed, distance-2 or a file", ScanCodes.DcNames.Contains)
    );
    public static readonly ScenarioKey<string> AcCode = Link(
        "vlc.ac-code",
        NameOrPath("huffman, distance-2 or a file", ScanCodes.AcNames.Contains)
    );
    public static readonly ScenarioKey<int> RestartInterval = Link("vlc.restart-interval", Whole(0, ushort.MaxValue));
    public static readonly ScenarioKey<int?> BaselineRestartInterval = Link(
        "vlc.baseline-restart-interval",
        Whole(0, ushort.MaxValue).Or("same")
    );
    public static readonly ScenarioKey<string> Chroma = Link("vlc.chroma", Word("420", "444"));
    public static readonly ScenarioKey<int> VlcIterations = Receiver("vlc.iterations", Whole(1, 1000));

    public static readonly ScenarioKey<BcjrKind> Bcjr = Receiver("convolutional.decoder", Choice<BcjrKind>());
    public static readonly ScenarioKey<int> HeaderRepeats = Link("convolutional.header-repeats", Whole(1, 64));
    public static readonly ScenarioKey<ulong> InterleaverSeed = Link("convolutional.interleaver-seed", ValueKinds.Seed);

    public static readonly ScenarioKey<ChannelModel> ChannelModel = Link("channel.model", Choice<ChannelModel>());
    public static readonly ScenarioKey<bool> StateInformation = Link("channel.csi", Switch);
    public static readonly ScenarioKey<double?> Loss = Link("channel.loss", Number(0, 1).Or("unset"));
    public static readonly ScenarioKey<int?> LostPackets = Link("channel.lost-packets", Whole(0, 100_000_000).Or("unset"));
    public static readonly ScenarioKey<double> GoodToBad = Link("channel.gemodel.p", Percent);
    public static readonly ScenarioKey<double?> BadToGood = Link("channel.gemodel.r", Percent.Or("auto"));
    public static readonly ScenarioKey<double> LossWhenBad = Link("channel.gemodel.bad-loss", Percent);
    public static readonly ScenarioKey<double> LossWhenGood = Link("channel.gemodel.good-loss", Percent);
    public static readonly ScenarioKey<string> Pattern = Link("channel.pattern", NameOrPath("a file, or unset", name => name == NoFile));
    public static readonly ScenarioKey<int> PatternFirst = Link("channel.pattern-first", Whole(0, 1));
    public static readonly ScenarioKey<string> ChannelSchedule = Link(
        "channel.schedule",
        NameOrPath("a CSV file, or unset", name => name == NoFile)
    );
    public static readonly ScenarioKey<double> EbN0Db = Link("channel.ebn0-db", Number(SignalToNoise.MinDb, SignalToNoise.MaxDb));
    public static readonly ScenarioKey<double?> EsN0Db = Link(
        "channel.esn0-db",
        Number(SignalToNoise.MinDb, SignalToNoise.MaxDb).Or("unset")
    );
    public static readonly ScenarioKey<double?> UsesPerPixel = Link(
        "channel.uses-per-pixel",
        Positive(Jpeg2000Options.MaxBitsPerPixel).Or("unset")
    );

    public static readonly ScenarioKey[] Radio = [.. RadioKeys.All.Select(Declare)];

    public static readonly ScenarioKey<int> LinkPacketBytes = Link("link.packet-bytes", Whole(1, 65_535));
    public static readonly ScenarioKey<bool> Interleave = Link("link.interleave", Switch);
    public static readonly ScenarioKey<int> OverheadBytes = Link("link.overhead-bytes", Whole(0, 65_535));
    public static readonly ScenarioKey<double?> LinkRate = Link("link.rate", Quantities.Rate.Or("unlimited"));
    public static readonly ScenarioKey<string> Trace = Link(
        "link.trace",
        NameOrPath("a Mahimahi trace, lte or unset", name => name is NoFile or BuiltIn.LteTrace)
    );
    public static readonly ScenarioKey<int?> Queue = Link("link.queue", Whole(1, 100_000_000).Or("unlimited"));
    public static readonly ScenarioKey<double> LinkDelay = Link("link.delay", Quantities.Duration);
    public static readonly ScenarioKey<double> LinkJitter = Link("link.jitter", Quantities.Duration);
    public static readonly ScenarioKey<double> Reorder = Link("link.reorder", Number(0, 1));
    public static readonly ScenarioKey<double> Duplicate = Link("link.duplicate", Number(0, 1));
    public static readonly ScenarioKey<double?> LinkTimeOut = Link("link.timeout", Quantities.Duration.Or("off"));

    public static readonly ScenarioKey<FeedbackRule> Rule = Receiver("feedback.rule", Choice<FeedbackRule>());
    public static readonly ScenarioKey<double?> Weight = Receiver("feedback.weight", Number(0, WeightTable.MaxWeight).Or("auto"));
    public static readonly ScenarioKey<WeightTable?> Weights = Receiver("feedback.weight-table", WeightTableKind());
    public static readonly ScenarioKey<double> UnconfirmedShare = Receiver("feedback.unconfirmed-share", Number(0, 1));
    public static readonly ScenarioKey<bool> Doubt = Receiver("feedback.doubt", Switch);
    public static readonly ScenarioKey<int?> Flips = Receiver("feedback.flips", Whole(0, 64).Or("auto"));
    public static readonly ScenarioKey<Detector> Detector = Receiver("feedback.detector", Choice<Detector>());
    public static readonly ScenarioKey<FeedbackPolicy> Policy = Receiver("feedback.policy", Choice<FeedbackPolicy>());
    public static readonly ScenarioKey<int> Window = Receiver("feedback.window", Whole(1, 10_000));
    public static readonly ScenarioKey<int> Every = Receiver("feedback.every", Whole(1, 10_000));
    public static readonly ScenarioKey<double> FeedbackDelay = Receiver("feedback.delay", Quantities.Duration);
    public static readonly ScenarioKey<double> FeedbackJitter = Receiver("feedback.jitter", Quantities.Duration);
    public static readonly ScenarioKey<double?> FeedbackRate = Receiver("feedback.rate", Quantities.Rate.Or("unlimited"));
    public static readonly ScenarioKey<double> FeedbackLoss = Receiver("feedback.loss", Number(0, 1));
    public static readonly ScenarioKey<double?> TimeOut = Receiver("feedback.timeout", Quantities.Duration.Or("auto"));
    public static readonly ScenarioKey<HandOver> HandOver = Receiver("feedback.hand-over", Choice<HandOver>());
    public static readonly ScenarioKey<bool> Hurry = Receiver("feedback.hurry", Switch);

    public static readonly ScenarioKey[] Costs = [.. CostKeys.All.Select(Declare)];

    public static readonly ScenarioKey<int> FramesInFlight = Receiver("pipeline.frames-in-flight", Whole(1, 1024));
    public static readonly ScenarioKey<Overload> Overload = Link("pipeline.overload", Choice<Overload>());
    public static readonly ScenarioKey<int> TracedFrames = Receiver("report.traced-frames", Whole(0, 100_000_000));

    public static readonly ScenarioKey<SweepAxis[]> Vary = Receiver("sweep.vary", SweepAxis.ListKind);
    public static readonly ScenarioKey<int?> FrameErrors = Receiver("sweep.frame-errors", Whole(1, 100_000_000).Or("off"));
    public static readonly ScenarioKey<double?> ConfidenceDb = Receiver("sweep.ci-db", Positive(100).Or("off"));
    public static readonly ScenarioKey<int> MinFrames = Receiver("sweep.min-frames", Whole(2, 100_000_000));

    public static readonly ScenarioKey<int> Nodes = Process("cluster.nodes", Whole(0, 256));
    public static readonly ScenarioKey<int?> MostNodes = Process("cluster.most-nodes", Whole(1, 100_000).Or("all"));
    public static readonly ScenarioKey<Placement> Placement = Process("cluster.placement", Choice<Placement>());
    public static readonly ScenarioKey<string> EncoderRole = Process("cluster.stages.encoder", NodeValues.Role);
    public static readonly ScenarioKey<string> PacketizerRole = Process("cluster.stages.packetizer", NodeValues.Role);
    public static readonly ScenarioKey<string> ChannelRole = Process("cluster.stages.channel", NodeValues.Role);
    public static readonly ScenarioKey<string> ChannelDecoderRole = Process("cluster.stages.channel-decoder", NodeValues.Role);
    public static readonly ScenarioKey<string> SourceDecoderRole = Process("cluster.stages.source-decoder", NodeValues.Role);
    public static readonly ScenarioKey<double> Patience = Process("cluster.patience", Quantities.Duration);

    public static readonly ScenarioKey<System.Net.DnsEndPoint[]> Seeds = Process("node.seeds", NodeValues.Seeds);
    public static readonly ScenarioKey<string[]> Roles = Process("node.roles", NodeValues.Roles);
    public static readonly ScenarioKey<string> Host = Process("node.host", NodeValues.Host);
    public static readonly ScenarioKey<string> Bind = Process("node.bind", NodeValues.Host);
    public static readonly ScenarioKey<int?> Port = Process("node.port", Whole(0, ushort.MaxValue).Or("auto"));
    public static readonly ScenarioKey<bool> Insecure = Process("node.insecure", Switch);
    public static readonly ScenarioKey<string> Certificate = Process(
        "node.cert",
        NameOrPath("a PEM file, or unset", name => name == NoFile)
    );
    public static readonly ScenarioKey<string> PrivateKey = Process("node.key", NameOrPath("a PEM file, or unset", name => name == NoFile));
    public static readonly ScenarioKey<string> Authority = Process("node.ca", NameOrPath("a PEM file, or unset", name => name == NoFile));

    public static IReadOnlyList<ScenarioKey> All => Declared;

    /// <summary>The keys whose text decides a frame's scores and timings. The picture and the code decide them by their content.</summary>
    public static IEnumerable<ScenarioKey> ShapingFrames =>
        Declared.Where(key => key.Scope != KeyScope.Process).Except([InputPath, Code, Frames, Vary, FrameErrors, ConfidenceDb, MinFrames]);

    /// <summary>Keys that have no effect while another is set.</summary>
    public static (ScenarioKey Replaced, ScenarioKey By)[] Replacements =>
        [
            (EbN0Db, EsN0Db),
            (EbN0Db, Loss),
            (EsN0Db, Loss),
            (BitsPerPixel, UsesPerPixel),
            (BitsPerPixel, Matrices),
            (UsesPerPixel, Matrices),
        ];

    /// <summary>Finds a key in any letter case, or names the nearest.</summary>
    public static ScenarioKey Find(string name)
    {
        string wanted = name.Trim().ToLowerInvariant();
        return Declared.Find(key => key.Name == wanted)
            ?? throw new InvalidInputException(
                $"unknown key '{name}'; the nearest is '{Declared.MinBy(key => KeySpelling.Remoteness(wanted, key.Name))!.Name}'"
            );
    }

    private static ValueKind<ConvolutionalCode> PolynomialsKind() =>
        new("two octal polynomials, as in 15/13", text => (true, ConvolutionalCode.Parse(text)));

    private static ValueKind<WeightTable?> WeightTableKind() =>
        new("paper, or pairs of Eb/N0 and weight with rising Eb/N0, as in \"2.5:8, 2.6:6\"", text => text.Equals(
                "paper",
                StringComparison.OrdinalIgnoreCase
            )
                ? (true, null)
            : WeightTable.TryParse(text) is { } table ? (true, table)
            : default);

    private static ScenarioKey<T> Link<T>(string name, ValueKind<T> kind) => Declare(new ScenarioKey<T>(name, kind, KeyScope.Link));

    private static ScenarioKey<T> Receiver<T>(string name, ValueKind<T> kind) => Declare(new ScenarioKey<T>(name, kind, KeyScope.Receiver));

    private static ScenarioKey<T> Process<T>(string name, ValueKind<T> kind) => Declare(new ScenarioKey<T>(name, kind, KeyScope.Process));

    private static TKey Declare<TKey>(TKey key)
        where TKey : ScenarioKey
    {
        Declared.Add(key);
        return key;
    }
}
