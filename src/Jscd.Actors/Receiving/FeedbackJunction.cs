using Akka.Streams;
using Akka.Streams.Stage;
using Jscd.Actors.Receiving.Loop;
using Jscd.Actors.Stages;
using Jscd.Actors.Timing;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Receiving;

/// <summary>Closes the loop round the two decoders. Arrivals and replies go in, and jobs and finished frames come out.</summary>
/// <remarks>
/// A frame has at most one job with each decoder. So this stage can always take a decoder's answer, which rules out deadlock, and
/// holds no more than the frames that have credit. It counts them to know when to complete, which a cycle of stock stages never does.
/// </remarks>
internal sealed class FeedbackJunction : GraphStage<FanInShape<Ticketed<Reception[]>, Served<LoopReply>, LoopMessage>>
{
    private readonly StageHost _host;
    private readonly Inlet<Ticketed<Reception[]>> _arrivals = new("FeedbackJunction.arrivals");
    private readonly Inlet<Served<LoopReply>> _replies = new("FeedbackJunction.replies");
    private readonly Outlet<LoopMessage> _jobs = new("FeedbackJunction.jobs");

    public FeedbackJunction(StageHost host)
    {
        _host = host;
        Shape = new FanInShape<Ticketed<Reception[]>, Served<LoopReply>, LoopMessage>(_jobs, _arrivals, _replies);
    }

    public override FanInShape<Ticketed<Reception[]>, Served<LoopReply>, LoopMessage> Shape { get; }

    protected override GraphStageLogic CreateLogic(Attributes inheritedAttributes) => new Logic(this);

    private sealed class Logic : GraphStageLogic
    {
        private readonly FanInShape<Ticketed<Reception[]>, Served<LoopReply>, LoopMessage> _ports;
        private readonly PreciseTimer _wall;
        private readonly OpenFrames _frames;
        private readonly Queue<LoopMessage> _outgoing = new();
        private readonly HashSet<double> _alarmsMs = [];
        private Action<double>? _ring;

        public Logic(FeedbackJunction junction)
            : base(junction.Shape)
        {
            _ports = junction.Shape;
            _wall = junction._host.Clock.Wall;
            _frames = new OpenFrames(junction._host, _outgoing.Enqueue);
            SetHandler(_ports.In0, onPush: Enter, onUpstreamFinish: Proceed);
            SetHandler(_ports.In1, onPush: Return);

            // A failing decoder cancels its upstream too. That must not end the loop before the failure itself arrives.
            SetHandler(_ports.Out, onPull: Proceed, onDownstreamFinish: _ => { });
        }

        public override void PreStart()
        {
            _ring = GetAsyncCallback<double>(timeMs =>
            {
                _alarmsMs.Remove(timeMs);
                Proceed();
            });
            Pull(_ports.In1);
        }

        private void Enter()
        {
            _frames.Enter(Grab(_ports.In0));
            Proceed();
        }

        private void Return()
        {
            _frames.Take(Grab(_ports.In1));
            Pull(_ports.In1);
            Proceed();
        }

        private void Proceed()
        {
            if (_frames.Run() is { } wakeAtMs && !_alarmsMs.Any(setMs => setMs <= wakeAtMs))
            {
                _alarmsMs.Add(wakeAtMs);
                _wall.At(wakeAtMs, () => _ring!(wakeAtMs));
            }

            if (IsAvailable(_ports.Out) && _outgoing.TryDequeue(out LoopMessage? next))
            {
                Push(_ports.Out, next);
            }

            if (IsClosed(_ports.In0) && _frames.IsEmpty && _outgoing.Count == 0)
            {
                CompleteStage();
            }
            else if (!HasBeenPulled(_ports.In0) && _outgoing.Count == 0)
            {
                TryPull(_ports.In0);
            }
        }
    }
}
