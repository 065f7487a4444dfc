using Jscd.Actors.Measurement;
using Jscd.Actors.Timing;
using Jscd.Imaging;
using Jscd.Scenarios.Input;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Placing;

/// <summary>Makes the workers' reports, taken in order, into what one meter would have given.</summary>
/// <param name="rescores">Whether the workers scored each frame as a trial of its own. A clip's lost frames are then scored again.</param>
internal sealed class FrameAssembler(bool rescores)
{
    private readonly Screen _screen = new();

    public MeasuredFrame Assemble(SourceFrame frame, FrameReport report)
    {
        Ticket ticket = report.Ticket with { IsTrial = frame.IsTrial };
        bool isFinal = frame.IsTrial || !rescores;
        (ReceiverScore Score, ReceiverView View) Show(Receiver receiver, ReceiverScore score)
        {
            // With no view, nothing looks at the picture.
            if (report.Views.ElementAtOrDefault((int)receiver) is not { } view)
            {
                return (score, new ReceiverView(frame.Picture, null, null, []));
            }

            Picture shown = _screen.Show(ticket, receiver, score.IsShown ? view.Shown : null);
            return score.IsShown || isFinal
                ? (score, view)
                : (score with { Fidelity = Fidelity.Of(frame.Picture, shown) }, view with { Shown = shown });
        }

        (ReceiverScore joint, ReceiverView jointView) = Show(Receiver.Joint, report.Score.Joint);
        (ReceiverScore Score, ReceiverView View)? separate = report.Score.Separate is { } other ? Show(Receiver.Separate, other) : null;
        string hash = joint.IsShown || isFinal ? report.Score.Hash : Meter.Hash(jointView.Shown);
        FrameScore whole = report.Score with { Joint = joint, Separate = separate?.Score, Hash = hash };
        return new MeasuredFrame(whole, ticket, frame.Picture, jointView, separate?.View);
    }
}
