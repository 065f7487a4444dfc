using Jscd.Actors.Captures;
using Jscd.Actors.Measurement;
using Jscd.Actors.Scenarios;
using Jscd.Actors.Timing;
using Jscd.Channels.Link;
using Jscd.Core;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Imaging;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Clusters.Messages;

/// <summary>The first message of a session: what a node is to run. It holds every file's content, and the node opens none.</summary>
/// <param name="Version">The sender's.</param>
/// <param name="Service">A stage's name, or <see cref="Frames"/>.</param>
/// <param name="Keys">Those that shape a frame.</param>
/// <param name="Code">An LDPC code from a file.</param>
/// <param name="Files">The text of any other, by its key.</param>
/// <param name="Still">The picture of every frame, which is then not sent again.</param>
/// <param name="ReturnsPictures">Whether all frames' pictures come back, and not only the first's.</param>
/// <param name="Given">The input's own codestream, if that is what every frame sends.</param>
internal sealed record ServiceOrder(
    string Version,
    string Service,
    Dictionary<string, string> Keys,
    CapturedCode? Code,
    Dictionary<string, string> Files,
    Picture? Still,
    bool ReturnsPictures,
    SourceStream? Given = null
)
{
    /// <summary>The whole graph. It is also the role of the nodes that run it.</summary>
    public const string Frames = "worker";

    private static ScenarioKey[] SentKeys => [.. Scenarios.Keys.ShapingFrames, Scenarios.Keys.Code];

    public static ServiceOrder For(string service, LinkSetup setup, Picture? still = null, bool returnsPictures = false) =>
        new(
            Protocol.Version,
            service,
            SentKeys.ToDictionary(key => key.Name, key => setup.Scenario[key.Name]),
            CodeCatalog.IsName(setup.Scenario.Get(Scenarios.Keys.Code)) ? null : CapturedCode.Of(setup.Files.Code),
            setup.Files.Texts,
            still,
            returnsPictures,
            setup.Given
        );

    public LinkSetup SetUp()
    {
        if (Version != Protocol.Version)
        {
            throw new InvalidInputException(Protocol.Mismatch("a node", Protocol.Version, Version));
        }

        // A damaged message may leave any member null. No files at all would mean leave to open them.
        string ValueOf(ScenarioKey key) =>
            Keys?.GetValueOrDefault(key.Name) ?? throw new InvalidInputException($"another node's order lacks {key.Name}");
        Scenario scenario = SentKeys.Aggregate(Scenario.Default, (sofar, key) => sofar.WithStored(key, ValueOf(key)));
        return LinkSetup.Of(scenario, new LinkFiles(scenario, Code?.ToCode(), Files ?? [])) with { Given = Given };
    }
}

/// <summary>A frame for a node that runs the whole graph. With no picture, it is the order's still.</summary>
internal sealed record FrameOrder(int Frame, Picture? Picture, double DueMs, double IntervalMs = 0);

internal sealed record FrameReport(FrameScore Score, double? EbN0Db, double? Loss, ReceiverReport[] Receivers);

/// <summary>A receiver's steps as if the frame had been alone, and what it shows if that was asked for.</summary>
internal sealed record ReceiverReport(Step[] Steps, LinkCounts Link, ReceiverView? View);
