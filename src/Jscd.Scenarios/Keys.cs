using Jscd.Channels;
using Jscd.Core;
using Jscd.Imaging.Video;
using Jscd.Jpeg2000;
using Jscd.Scenarios.Schemes;
using Jscd.Scenarios.Timing;
using Jscd.Schemes;
using Jscd.Schemes.Ldpc;
using Jscd.Schemes.Ldpc.Feedback;
using static Jscd.Scenarios.ValueKinds;

namespace Jscd.Scenarios;

/// <summary>The keys that all schemes share, with the values that they take, and the list of every key.</summary>
internal static class Keys
{
    public const string BuiltInPicture = "builtin";
    public const string BuiltInClip = "builtin-clip";
    public const string NoFile = "unset";

    private static readonly KeyGroup Group = new();

    public static readonly ScenarioKey<string> Scheme = Group.Transmission(
        "scheme",
        Word([.. ISchemeSetup.All.Select(setup => setup.Name)])
    );
    public static readonly ScenarioKey<ulong> Seed = Group.Transmission("seed", ValueKinds.Seed);
    public static readonly ScenarioKey<bool> Compare = Group.Receiver("compare", Switch);
    public static readonly ScenarioKey<ClockKind> Clock = Group.Receiver("clock", Choice<ClockKind>());
    public static readonly ScenarioKey<double?> Deadline = Group.Receiver("deadline", Quantities.Duration.Or("off"));

    public static readonly ScenarioKey<string> InputPath = Group.Transmission(
        "input.path",
        NameOrPath("a picture, a clip, a folder, -, builtin or builtin-clip", name =>
            name is BuiltInPicture or BuiltInClip or FrameSource.StandardInputPath
        )
    );
    public static readonly ScenarioKey<int?> Frames = Group.Receiver("input.frames", Whole(1, 100_000_000).Or("all"));
    public static readonly ScenarioKey<double?> FramesPerSecond = Group.Transmission("input.fps", Number(0.001, 1e6).Or("auto"));
    public static readonly ScenarioKey<bool> EncodeOnce = Group.Transmission("input.encode-once", Switch);

    public static readonly ScenarioKey<double> BitsPerPixel = Group.Transmission("source.bpp", Positive(Jpeg2000Options.MaxBitsPerPixel));
    public static readonly ScenarioKey<int> Codeblock = Group.Transmission("source.codeblock", PowerOfTwo(4, 64));
    public static readonly ScenarioKey<int> Layers = Group.Transmission("source.layers", Whole(1, Jpeg2000Options.MaxLayers));
    public static readonly ScenarioKey<int> Levels = Group.Transmission("source.levels", Whole(0, Jpeg2000Options.MaxLevels));
    public static readonly ScenarioKey<ProgressionOrder> Progression = Group.Transmission("source.progression", Choice<ProgressionOrder>());
    public static readonly ScenarioKey<int> Precinct = Group.Transmission("source.precinct", PowerOfTwo(8, 32768));
    public static readonly ScenarioKey<bool> Markers = Group.Transmission("source.markers", Switch);
    public static readonly ScenarioKey<HeaderMode> Headers = Group.Transmission("source.headers", Choice<HeaderMode>());

    public static readonly ScenarioKey<ChannelModel> ChannelModel = Group.Transmission("channel.model", Choice<ChannelModel>());
    public static readonly ScenarioKey<bool> StateInformation = Group.Transmission("channel.csi", Switch);
    public static readonly ScenarioKey<double?> Loss = Group.Transmission("channel.loss", Probability.Or("unset"));
    public static readonly ScenarioKey<int?> LostPackets = Group.Transmission("channel.lost-packets", Whole(0, 100_000_000).Or("unset"));
    public static readonly ScenarioKey<double> GoodToBad = Group.Transmission("channel.gemodel.p", Percent);
    public static readonly ScenarioKey<double?> BadToGood = Group.Transmission("channel.gemodel.r", Percent.Or("auto"));
    public static readonly ScenarioKey<double> LossWhenBad = Group.Transmission("channel.gemodel.bad-loss", Percent);
    public static readonly ScenarioKey<double> LossWhenGood = Group.Transmission("channel.gemodel.good-loss", Percent);
    public static readonly ScenarioKey<string> Pattern = Group.Transmission(
        "channel.pattern",
        NameOrPath("a file, or unset", name => name == NoFile)
    );
    public static readonly ScenarioKey<int> PatternFirst = Group.Transmission("channel.pattern-first", Whole(0, 1));
    public static readonly ScenarioKey<string> ChannelSchedule = Group.Transmission(
        "channel.schedule",
        NameOrPath("a CSV file, or unset", name => name == NoFile)
    );
    public static readonly ScenarioKey<double> EbN0Db = Group.Transmission(
        "channel.ebn0-db",
        Number(SignalToNoise.MinDb, SignalToNoise.MaxDb)
    );
    public static readonly ScenarioKey<double?> EsN0Db = Group.Transmission(
        "channel.esn0-db",
        Number(SignalToNoise.MinDb, SignalToNoise.MaxDb).Or("unset")
    );
    public static readonly ScenarioKey<double?> UsesPerPixel = Group.Transmission(
        "channel.uses-per-pixel",
        Positive(Jpeg2000Options.MaxBitsPerPixel).Or("unset")
    );

    public static readonly ScenarioKey<int> LinkPacketBytes = Group.Transmission("link.packet-bytes", Whole(1, 65_535));
    public static readonly ScenarioKey<bool> Interleave = Group.Transmission("link.interleave", Switch);
    public static readonly ScenarioKey<int> OverheadBytes = Group.Transmission("link.overhead-bytes", Whole(0, 65_535));
    public static readonly ScenarioKey<double?> LinkRate = Group.Transmission("link.rate", Quantities.Rate.Or("unlimited"));
    public static readonly ScenarioKey<string> Trace = Group.Transmission(
        "link.trace",
        NameOrPath("a Mahimahi trace, lte or unset", name => name is NoFile or BuiltIn.LteTrace)
    );
    public static readonly ScenarioKey<int?> Queue = Group.Transmission("link.queue", Whole(1, 100_000_000).Or("unlimited"));
    public static readonly ScenarioKey<double> LinkDelay = Group.Transmission("link.delay", Quantities.Duration);
    public static readonly ScenarioKey<double> LinkJitter = Group.Transmission("link.jitter", Quantities.Duration);
    public static readonly ScenarioKey<double> Reorder = Group.Transmission("link.reorder", Probability);
    public static readonly ScenarioKey<double> Duplicate = Group.Transmission("link.duplicate", Probability);
    public static readonly ScenarioKey<double?> LinkTimeOut = Group.Transmission("link.timeout", Quantities.Duration.Or("off"));

    public static readonly ScenarioKey<int> RetransmitRounds = Group.Transmission("retransmit.rounds", Whole(0, 64));
    public static readonly ScenarioKey<double?> RetransmitDelay = Group.Transmission("retransmit.delay", Quantities.Duration.Or("auto"));

    public static readonly ScenarioKey<FeedbackRule> Rule = Group.Receiver("feedback.rule", Choice<FeedbackRule>());
    public static readonly ScenarioKey<double?> Weight = Group.Receiver("feedback.weight", Number(0, WeightTable.MaxWeight).Or("auto"));
    public static readonly ScenarioKey<WeightTable?> Weights = Group.Receiver("feedback.weight-table", WeightTableKind());
    public static readonly ScenarioKey<double> UnconfirmedShare = Group.Receiver("feedback.unconfirmed-share", Probability);
    public static readonly ScenarioKey<bool> Doubt = Group.Receiver("feedback.doubt", Switch);
    public static readonly ScenarioKey<int?> Flips = Group.Receiver("feedback.flips", Whole(0, 64).Or("auto"));
    public static readonly ScenarioKey<Detector> Detector = Group.Receiver("feedback.detector", Choice<Detector>());
    public static readonly ScenarioKey<FeedbackPolicy> Policy = Group.Receiver("feedback.policy", Choice<FeedbackPolicy>());
    public static readonly ScenarioKey<int> Window = Group.Receiver("feedback.window", Whole(1, 10_000));
    public static readonly ScenarioKey<int> Every = Group.Receiver("feedback.every", Whole(1, 10_000));
    public static readonly ScenarioKey<double> FeedbackDelay = Group.Receiver("feedback.delay", Quantities.Duration);
    public static readonly ScenarioKey<double> FeedbackJitter = Group.Receiver("feedback.jitter", Quantities.Duration);
    public static readonly ScenarioKey<double?> FeedbackRate = Group.Receiver("feedback.rate", Quantities.Rate.Or("unlimited"));
    public static readonly ScenarioKey<double> FeedbackLoss = Group.Receiver("feedback.loss", Probability);
    public static readonly ScenarioKey<double?> TimeOut = Group.Receiver("feedback.timeout", Quantities.Duration.Or("auto"));
    public static readonly ScenarioKey<HandOver> HandOver = Group.Receiver("feedback.hand-over", Choice<HandOver>());
    public static readonly ScenarioKey<bool> Hurry = Group.Receiver("feedback.hurry", Switch);

    public static readonly ScenarioKey<int> FramesInFlight = Group.Receiver("pipeline.frames-in-flight", Whole(1, 1024));
    public static readonly ScenarioKey<Overload> Overload = Group.Transmission("pipeline.overload", Choice<Overload>());
    public static readonly ScenarioKey<AdmitRule> Admit = Group.Transmission("pipeline.admit", Choice<AdmitRule>());
    public static readonly ScenarioKey<bool> ShareCores = Group.Receiver("pipeline.share-cores", Switch);
    public static readonly ScenarioKey<int> TracedFrames = Group.Receiver("report.traced-frames", Whole(0, 100_000_000));

    public static readonly ScenarioKey<SweepAxis[]> Vary = Group.Receiver("sweep.vary", SweepAxis.ListKind);
    public static readonly ScenarioKey<int?> FrameErrors = Group.Receiver("sweep.frame-errors", Whole(1, 100_000_000).Or("off"));
    public static readonly ScenarioKey<double?> ConfidenceDb = Group.Receiver("sweep.ci-db", Positive(100).Or("off"));
    public static readonly ScenarioKey<int> MinFrames = Group.Receiver("sweep.min-frames", Whole(2, 100_000_000));
    public static readonly ScenarioKey<string> Published = Group.Receiver("sweep.published", Word("none", "kodak"));

    /// <summary>By name, which keeps each block's keys together.</summary>
    public static IReadOnlyList<ScenarioKey> All { get; } =
    [
        .. Group
            .All.Concat([.. SourceKeys.All, .. RadioKeys.All, .. MemoryKeys.All, .. CostKeys.All, .. ClusterKeys.All])
            .Concat(RtpKeys.All)
            .Union(ISchemeSetup.All.SelectMany(setup => setup.OwnKeys))
            .OrderBy(key => key.Name, StringComparer.Ordinal),
    ];

    /// <summary>The keys whose text decides a frame's scores and timings. The picture and the code are left to the caller.</summary>
    public static IEnumerable<ScenarioKey> ShapingFrames =>
        All.Where(key => key.Scope != KeyScope.Process)
            .Except([InputPath, LdpcKeys.Code, Frames, Vary, FrameErrors, ConfidenceDb, MinFrames, Published]);

    /// <summary>Keys whose defaults depend on the scheme.</summary>
    public static ScenarioKey[] FollowingScheme => [ChannelModel, LinkPacketBytes, FramesInFlight];

    /// <summary>Keys that have no effect while another is set.</summary>
    public static (ScenarioKey Replaced, ScenarioKey By)[] Replacements =>
        [
            (EbN0Db, EsN0Db),
            (EbN0Db, Loss),
            (EsN0Db, Loss),
            (BitsPerPixel, UsesPerPixel),
            (BitsPerPixel, UlpKeys.Matrices),
            (UsesPerPixel, UlpKeys.Matrices),
            (BitsPerPixel, RtpKeys.SenderRate),
        ];

    /// <summary>Finds a key in any letter case, or names the nearest.</summary>
    public static ScenarioKey Find(string name)
    {
        string wanted = name.Trim().ToLowerInvariant();
        return All.FirstOrDefault(key => key.Name == wanted)
            ?? throw new InvalidInputException(
                $"unknown key '{name}'; the nearest is '{All.MinBy(key => KeySpelling.Remoteness(wanted, key.Name))!.Name}'"
            );
    }

    private static ValueKind<WeightTable?> WeightTableKind() =>
        new("paper, or pairs of Eb/N0 and weight with rising Eb/N0, as in \"2.5:8, 2.6:6\"", text => text.Equals(
                "paper",
                StringComparison.OrdinalIgnoreCase
            )
                ? (true, null)
            : WeightTable.TryParse(text) is { } table ? (true, table)
            : default);
}
