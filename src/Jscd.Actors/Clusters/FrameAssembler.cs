using Jscd.Actors.Clusters.Messages;
using Jscd.Actors.Live;
using Jscd.Actors.Measurement;
using Jscd.Actors.Scenarios;
using Jscd.Actors.Stages;
using Jscd.Actors.Timing;
using Jscd.Imaging;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Clusters;

/// <summary>Makes the workers' reports, taken in order, into what one meter would have given.</summary>
/// <remarks>A worker scores each frame as a trial of its own, so a clip's lost frames are scored again here.</remarks>
internal sealed class FrameAssembler(LinkSetup setup)
{
    private readonly Screen _screen = new();

    public MeasuredFrame Assemble(SourceFrame frame, FrameReport report)
    {
        Journey Restored(Receiver receiver)
        {
            var journey = new Journey(receiver, frame.DueMs, timeline: null) { Link = report.Receivers[(int)receiver].Link };
            journey.Steps.AddRange(report.Receivers[(int)receiver].Steps);
            return journey;
        }

        var conditions = new Conditions(report.EbN0Db, report.Loss);
        var ticket = new Ticket(frame.Frame, frame.Picture.Format, conditions, Array.ConvertAll(setup.Receivers, Restored))
        {
            IsTrial = frame.IsTrial,
        };
        (ReceiverScore Score, ReceiverView View) Show(Receiver receiver, ReceiverScore score)
        {
            // With no view, the frame is a still whose picture nothing looks at.
            if (report.Receivers[(int)receiver].View is not { } view)
            {
                return (score, new ReceiverView(frame.Picture, null, null, []));
            }

            Picture shown = _screen.Show(ticket, receiver, score.IsShown ? view.Shown : null);
            return score.IsShown || frame.IsTrial
                ? (score, view)
                : (score with { Fidelity = Fidelity.Of(frame.Picture, shown) }, view with { Shown = shown });
        }

        (ReceiverScore joint, ReceiverView jointView) = Show(Receiver.Joint, report.Score.Joint);
        (ReceiverScore Score, ReceiverView View)? separate = report.Score.Separate is { } other ? Show(Receiver.Separate, other) : null;
        string hash = joint.IsShown || frame.IsTrial ? report.Score.Hash : Meter.Hash(jointView.Shown);
        FrameScore whole = report.Score with { Joint = joint, Separate = separate?.Score, Hash = hash };
        return new MeasuredFrame(whole, ticket, frame.Picture, jointView, separate?.View);
    }
}
