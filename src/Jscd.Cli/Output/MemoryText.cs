using Jscd.Actors;
using Jscd.Actors.Measurement;
using Jscd.Scenarios;
using Jscd.Scenarios.Schemes;

namespace Jscd.Cli.Output;

/// <summary>Says when a run would gain from the receiver's memory, and when it asked for one that could not be used.</summary>
internal static class MemoryText
{
    public static IEnumerable<string> Notes(RunResult result)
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

        if (damaged > 0 && !canConceal && scenario.Get(MemoryKeys.Conceal))
        {
            yield return "Nothing was concealed: that needs a clip in JPEG 2000.";
        }
    }

    // A replay does not know which frames are intact.
    private static int Damaged(RunSummary summary, ReceiverSummary? receiver) =>
        receiver is { DiscardedPasses: > 0 }
            ? summary.Frames.Sent - receiver.LateFrames - receiver.DroppedFrames - receiver.IntactFrames ?? 0
            : 0;
}
