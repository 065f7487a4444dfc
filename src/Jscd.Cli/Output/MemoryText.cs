using Jscd.Actors;
using Jscd.Actors.Measurement;
using Jscd.Scenarios;
using Jscd.Scenarios.Schemes;
using Jscd.Schemes;
using Jscd.Schemes.Ldpc;
using Jscd.Studies.Results;

namespace Jscd.Cli.Output;

/// <summary>Says when a run would gain from the receiver's memory, and when it asked for one that could not be used.</summary>
internal static class MemoryText
{
    public static IEnumerable<Note> Notes(RunResult result)
    {
        Scenario scenario = result.Description.Scenario;
        RunSummary summary = result.Summary;
        bool isClip = result.First is { Ticket.IsTrial: false } && summary.Frames.Sent > 1;
        bool canConceal = isClip && ISchemeSetup.Of(scenario).SendsJpeg2000;
        int damaged = Math.Max(Damaged(summary, summary.Joint), Damaged(summary, summary.Separate));
        if (damaged > 0 && canConceal && !scenario.Get(MemoryKeys.Conceal))
        {
            yield return $"{damaged} of the frames were shown with damage. --set receiver.conceal=on fills it from the frame before.";
        }

        if (Damaged(summary, summary.Joint) > 0 && CouldUse(isClip ? PictureModel.Temporal : PictureModel.Spatial, scenario))
        {
            yield return $"--set feedback.model={(isClip ? "temporal" : "spatial")} decodes on a worse channel, for more processor time.";
        }

        if (damaged > 0 && !canConceal && scenario.Get(MemoryKeys.Conceal))
        {
            yield return Note.Warning("Nothing was concealed: that needs a clip in JPEG 2000.");
        }
    }

    private static bool CouldUse(PictureModel model, Scenario scenario) =>
        scenario.Get(MemoryKeys.Model) == PictureModel.None
        && scenario.Get(Keys.Rule) != FeedbackRule.None
        && ISchemeSetup.Of(scenario).WhyNot(model, scenario) is null;

    // A replay does not know which frames are intact.
    private static int Damaged(RunSummary summary, ReceiverSummary? receiver) =>
        receiver is { DiscardedPasses: > 0 }
            ? summary.Frames.Sent - receiver.LateFrames - receiver.DroppedFrames - receiver.IntactFrames ?? 0
            : 0;
}
