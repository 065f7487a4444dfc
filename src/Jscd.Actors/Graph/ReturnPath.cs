using Akka.Streams;
using Akka.Streams.Stage;
using Jscd.Actors.Receiving;
using Jscd.Actors.Timing;

namespace Jscd.Actors.Graph;

/// <summary>Stands at both ends of sender, link and receiver, and leads the receiver's requests back to the sender.</summary>
/// <remarks>
/// It always takes what the receiver gives, so a request never waits behind a frame, and it puts requests ahead of new frames. The
/// credits bound both. It counts the frames that are inside, and completes the ring only once none can ask for more.
/// </remarks>
internal sealed class ReturnPath<TBody> : GraphStage<BidiShape<Ticketed<TBody>, Ticketed<TBody>, ReceiverOutput, ReceiverOutput>>
    where TBody : class
{
    private readonly Inlet<Ticketed<TBody>> _frames = new("ReturnPath.frames");
    private readonly Outlet<Ticketed<TBody>> _toSender = new("ReturnPath.toSender");
    private readonly Inlet<ReceiverOutput> _fromReceiver = new("ReturnPath.fromReceiver");
    private readonly Outlet<ReceiverOutput> _decoded = new("ReturnPath.decoded");

    public ReturnPath() => Shape = new(_frames, _toSender, _fromReceiver, _decoded);

    public override BidiShape<Ticketed<TBody>, Ticketed<TBody>, ReceiverOutput, ReceiverOutput> Shape { get; }

    protected override GraphStageLogic CreateLogic(Attributes inheritedAttributes) => new Logic(this);

    private sealed class Logic : GraphStageLogic
    {
        private readonly ReturnPath<TBody> _ports;
        private readonly Queue<Ticketed<TBody>> _requests = new();
        private readonly Queue<ReceiverOutput> _finished = new();
        private int _inside;

        public Logic(ReturnPath<TBody> ports)
            : base(ports.Shape)
        {
            _ports = ports;
            SetHandler(ports._frames, onPush: Proceed, onUpstreamFinish: Proceed);

            // A failing stage cancels its upstream too. That must not end the ring before the failure itself arrives.
            SetHandler(ports._toSender, onPull: Proceed, onDownstreamFinish: _ => { });
            SetHandler(ports._fromReceiver, onPush: Sort);
            SetHandler(ports._decoded, onPull: Proceed);
        }

        public override void PreStart() => Pull(_ports._fromReceiver);

        private void Sort()
        {
            ReceiverOutput output = Grab(_ports._fromReceiver);
            if (output.Ticket.Resend is null)
            {
                _finished.Enqueue(output);
            }
            else
            {
                _requests.Enqueue(new Ticketed<TBody>(output.Ticket, null));
            }

            Pull(_ports._fromReceiver);
            Proceed();
        }

        private void Proceed()
        {
            if (IsAvailable(_ports._toSender))
            {
                Feed();
            }

            if (IsAvailable(_ports._decoded) && _finished.TryDequeue(out ReceiverOutput? frame))
            {
                _inside--;
                Push(_ports._decoded, frame);
            }

            if (IsClosed(_ports._frames) && !IsAvailable(_ports._frames) && _inside == 0)
            {
                CompleteStage();
            }
        }

        private void Feed()
        {
            if (_requests.TryDequeue(out Ticketed<TBody>? request))
            {
                Push(_ports._toSender, request);
            }
            else if (IsAvailable(_ports._frames))
            {
                _inside++;
                Push(_ports._toSender, Grab(_ports._frames));
            }
            else if (!HasBeenPulled(_ports._frames))
            {
                TryPull(_ports._frames);
            }
        }
    }
}
