using Jscd.Actors.Captures;
using Jscd.Actors.Measurement;
using Jscd.Actors.Timing;
using Jscd.Clusters.Chains;
using Jscd.Clusters.Messages;
using Jscd.Core;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Imaging;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;
using Jscd.Scenarios.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Placing;

/// <summary>The first message of a session: what a node is to run. It holds every file's content, and the node opens none.</summary>
/// <param name="Version">The sender's.</param>
/// <param name="Keys">Those that shape a frame.</param>
/// <param name="Code">An LDPC code from a file.</param>
/// <param name="Files">The text of any other, by its key.</param>
/// <param name="Input">What the run knows of its pictures.</param>
internal sealed record ServiceOrder(
    string Version,
    Dictionary<string, string> Keys,
    CapturedCode? Code,
    Dictionary<string, string> Files,
    InputKind Input
)
{
    /// <summary>The picture of every frame, which is then not sent again.</summary>
    public Picture? Still { get; init; }

    /// <summary>The input's own codestream, if that is what every frame sends.</summary>
    public SourceStream? Given { get; init; }

    /// <summary>Whether all frames' pictures come back, and not only the first's.</summary>
    public bool ReturnsPictures { get; init; }

    /// <summary>Null if the node is to run the whole graph.</summary>
    public StageOrder? Stages { get; init; }

    private static ScenarioKey[] SentKeys => [.. Scenarios.Keys.ShapingFrames, LdpcKeys.Code];

    public static ServiceOrder For(RunSetup setup) =>
        new(
            Protocol.Version,
            SentKeys.ToDictionary(key => key.Name, key => setup.Scenario[key.Name]),
            CodeCatalog.IsName(setup.Scenario.Get(LdpcKeys.Code)) ? null : CapturedCode.Of(setup.Files.Code),
            setup.Files.Texts,
            setup.Input
        )
        {
            Given = setup.Given,
        };

    public RunSetup SetUp()
    {
        if (Version != Protocol.Version)
        {
            throw new InvalidInputException(Protocol.Mismatch("a node", Protocol.Version, Version));
        }

        // A damaged message may leave any member null. No files at all would mean leave to open them.
        string ValueOf(ScenarioKey key) =>
            Keys?.GetValueOrDefault(key.Name) ?? throw new InvalidInputException($"another node's order lacks {key.Name}");
        Scenario scenario = SentKeys.Aggregate(Scenario.Default, (sofar, key) => sofar.WithStored(key, ValueOf(key)));
        var files = new ScenarioFiles(scenario, Code?.ToCode(), Files ?? []);
        return RunSetup.Of(scenario, files) with { Given = Given, Input = Input ?? InputKind.Unknown };
    }
}

/// <param name="Layout">Says which of them this node has.</param>
/// <param name="Memories">What they had after the last finished frame. Null if they need keep nothing.</param>
/// <param name="KeepsArrivals">Whether the run is writing a capture.</param>
internal sealed record StageOrder(ChainLayout Layout, StageMemory[]? Memories, bool KeepsArrivals);

/// <summary>A frame for a node that runs the whole graph. With no picture, it is the order's still.</summary>
internal sealed record FrameOrder(int Frame, Picture? Picture, double DueMs, double? NextDueMs, double IntervalMs, bool IsTrial)
{
    public static FrameOrder For(SourceFrame frame, Picture? still, bool isTrial) =>
        new(frame.Frame, frame.Picture == still ? null : frame.Picture, frame.DueMs, frame.NextDueMs, frame.IntervalMs, isTrial);

    public SourceFrame ToFrame(Picture? still) =>
        new(Frame, Picture ?? still ?? throw new InvalidInputException("a frame has no picture"), DueMs, NextDueMs)
        {
            IsTrial = IsTrial,
            IntervalMs = IntervalMs,
        };
}

/// <summary>The views are what each receiver shows, if that was asked for.</summary>
internal sealed record FrameReport(FrameScore Score, Ticket Ticket, ReceiverView?[] Views);
