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
/// <remarks>A worker scores a lost frame as mid-grey, since it has not seen the frame before. The viewer has, and still sees it.</remarks>
internal sealed class FrameAssembler(LinkSetup setup)
{
    private readonly (ReceiverView View, Fidelity? Fidelity)?[] _onScreen = new (ReceiverView, Fidelity?)?[setup.Receivers.Length];
    private string _hashOnScreen = "";

    public MeasuredFrame Assemble(SourceFrame frame, FrameReport report)
    {
        Journey Restored(Receiver receiver)
        {
            var journey = new Journey(receiver, frame.DueMs, timeline: null) { Link = report.Receivers[(int)receiver].Link };
            journey.Steps.AddRange(report.Receivers[(int)receiver].Steps);
            return journey;
        }

        var ticket = new Ticket(
            frame.Frame,
            frame.Picture.Format,
            new Conditions(report.EbN0Db, report.Loss),
            Array.ConvertAll(setup.Receivers, Restored)
        );
        _hashOnScreen = report.Score.Joint.IsShown || _onScreen[0] is null ? report.Score.Hash : _hashOnScreen;
        FrameScore score = report.Score with
        {
            Joint = Show(0, report.Score.Joint, report.Receivers[0].View, frame.Picture),
            Separate = report.Score.Separate is { } separate ? Show(1, separate, report.Receivers[1].View, frame.Picture) : null,
            Hash = _hashOnScreen,
        };
        return new MeasuredFrame(score, ticket, frame.Picture, _onScreen[0]!.Value.View, _onScreen.ElementAtOrDefault(1)?.View);
    }

    // With no view, nothing looks at the pictures, and all frames have one original. A picture then scores as it did before.
    private ReceiverScore Show(int receiver, ReceiverScore score, ReceiverView? view, Picture original)
    {
        if (score.IsShown || _onScreen[receiver] is not var (earlier, earlierFidelity))
        {
            _onScreen[receiver] = (view ?? new ReceiverView(original, null, null, []), score.Fidelity);
            return score;
        }

        return score with
        {
            Fidelity = view is null ? earlierFidelity : Fidelity.Of(original, earlier.Shown),
        };
    }
}
