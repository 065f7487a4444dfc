using Akka.Streams;
using Akka.Streams.Stage;
using Jscd.Actors.Stages;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Graph;

/// <summary>Closes the loop round the two decoders. Verdicts go round again, and finished frames leave in the order that they came.</summary>
/// <remarks>
/// A frame in the loop has exactly one message, wherever that is. So this stage can always take the source decoder's
/// answer, which rules out deadlock, and holds no more than the frames that the <see cref="CreditGate{TFrame, TResult}"/> lets in.
/// It counts them to know when to complete, which a cycle of stock stages never does.
/// </remarks>
internal sealed class FeedbackJunction : GraphStage<BidiShape<Reception, LoopInput, LoopOutput, DecodedFrame>>
{
    private readonly Inlet<Reception> _received = new("FeedbackJunction.received");
    private readonly Outlet<LoopInput> _toDecoders = new("FeedbackJunction.toDecoders");
    private readonly Inlet<LoopOutput> _fromDecoders = new("FeedbackJunction.fromDecoders");
    private readonly Outlet<DecodedFrame> _decoded = new("FeedbackJunction.decoded");

    public FeedbackJunction() =>
        Shape = new BidiShape<Reception, LoopInput, LoopOutput, DecodedFrame>(_received, _toDecoders, _fromDecoders, _decoded);

    public override BidiShape<Reception, LoopInput, LoopOutput, DecodedFrame> Shape { get; }

    protected override GraphStageLogic CreateLogic(Attributes inheritedAttributes) => new Logic(this);

    private sealed class Logic : GraphStageLogic
    {
        private readonly FeedbackJunction _ports;
        private readonly Queue<LoopInput> _waiting = new();
        private readonly Queue<FrameKey> _inside = new();
        private readonly Dictionary<FrameKey, DecodedFrame> _finished = [];

        public Logic(FeedbackJunction ports)
            : base(ports.Shape)
        {
            _ports = ports;
            SetHandler(ports._received, onPush: Enter, onUpstreamFinish: Proceed);

            // A failing decoder cancels its upstream too. That must not end the loop before the failure itself arrives.
            SetHandler(ports._toDecoders, onPull: Proceed, onDownstreamFinish: _ => { });
            SetHandler(ports._fromDecoders, onPush: Return);
            SetHandler(ports._decoded, onPull: Proceed);
        }

        public override void PreStart() => Pull(_ports._fromDecoders);

        private void Enter()
        {
            Reception reception = Grab(_ports._received);
            _inside.Enqueue(reception.Key);
            _waiting.Enqueue(new LoopInput.Opening(reception));
            Proceed();
        }

        private void Return()
        {
            switch (Grab(_ports._fromDecoders))
            {
                case LoopOutput.Feedback feedback:
                    _waiting.Enqueue(new LoopInput.Feedback(feedback.Verdict));
                    break;
                case DecodedFrame frame:
                    _finished.Add(frame.Key, frame);
                    break;
            }

            Pull(_ports._fromDecoders);
            Proceed();
        }

        private void Proceed()
        {
            if (IsAvailable(_ports._toDecoders) && _waiting.TryDequeue(out LoopInput? next))
            {
                Push(_ports._toDecoders, next);
            }

            if (IsAvailable(_ports._decoded) && _inside.TryPeek(out FrameKey oldest) && _finished.Remove(oldest, out DecodedFrame? frame))
            {
                _inside.Dequeue();
                Push(_ports._decoded, frame);
            }

            if (IsClosed(_ports._received) && _inside.Count == 0)
            {
                CompleteStage();
            }
            else if (_waiting.Count == 0 && !HasBeenPulled(_ports._received))
            {
                TryPull(_ports._received);
            }
        }
    }
}
