using Akka.Streams;
using Akka.Streams.Stage;
using Jscd.Actors.Loop;
using Jscd.Actors.Stages;
using Jscd.Actors.Timing;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Graph;

/// <summary>
/// Closes the loop round the two decoders. Estimates and verdicts go round, and finished frames leave in the order that they came.
/// </summary>
/// <remarks>
/// A frame has at most one job with each decoder. So this stage can always take a decoder's answer, which rules out deadlock, and
/// holds no more than the frames that the <see cref="CreditGate{TFrame, TAdmitted, TResult}"/> lets in. It counts them to know when to
/// complete, which a cycle of stock stages never does.
/// </remarks>
internal sealed class FeedbackJunction : GraphStage<BidiShape<Ticketed<Reception[]>, LoopJob, Served<LoopReply>, Ticketed<DecodedFrame?[]>>>
{
    private readonly RunClock _clock;
    private readonly int _mostAtWork;
    private readonly Inlet<Ticketed<Reception[]>> _received = new("FeedbackJunction.received");
    private readonly Outlet<LoopJob> _toDecoders = new("FeedbackJunction.toDecoders");
    private readonly Inlet<Served<LoopReply>> _fromDecoders = new("FeedbackJunction.fromDecoders");
    private readonly Outlet<Ticketed<DecodedFrame?[]>> _decoded = new("FeedbackJunction.decoded");

    /// <param name="clock">The run's.</param>
    /// <param name="mostAtWork">How many of a receiver's frames go round at once, oldest first.</param>
    public FeedbackJunction(RunClock clock, int mostAtWork) =>
        (_clock, _mostAtWork, Shape) = (clock, mostAtWork, new(_received, _toDecoders, _fromDecoders, _decoded));

    public override BidiShape<Ticketed<Reception[]>, LoopJob, Served<LoopReply>, Ticketed<DecodedFrame?[]>> Shape { get; }

    protected override GraphStageLogic CreateLogic(Attributes inheritedAttributes) => new Logic(this);

    private sealed class Logic : GraphStageLogic
    {
        private readonly FeedbackJunction _ports;
        private readonly RunClock _clock;
        private readonly LoopShares[] _shares;
        private readonly Queue<LoopJob> _jobs = new();
        private readonly Queue<(Ticket Ticket, LoopSession?[] Sessions)> _inside = new();
        private readonly Dictionary<FrameKey, LoopSession> _sessions = [];
        private readonly HashSet<double> _alarmsMs = [];
        private Action<double>? _ring;

        public Logic(FeedbackJunction ports)
            : base(ports.Shape)
        {
            (_ports, _clock) = (ports, ports._clock);
            _shares = [.. Enum.GetValues<Receiver>().Select(receiver => LoopShares.For(_clock, receiver))];
            SetHandler(ports._received, onPush: Enter, onUpstreamFinish: Proceed);

            // A failing decoder cancels its upstream too. That must not end the loop before the failure itself arrives.
            SetHandler(ports._toDecoders, onPull: Proceed, onDownstreamFinish: _ => { });
            SetHandler(ports._fromDecoders, onPush: Return);
            SetHandler(ports._decoded, onPull: Proceed);
        }

        public override void PreStart()
        {
            _ring = GetAsyncCallback<double>(timeMs =>
            {
                _alarmsMs.Remove(timeMs);
                Proceed();
            });
            Pull(_ports._fromDecoders);
        }

        private void Enter()
        {
            (Ticket ticket, Reception[]? receptions) = Grab(_ports._received);
            var sessions = new LoopSession?[ticket.Journeys.Length];
            foreach (Reception reception in receptions ?? [])
            {
                int receiver = (int)reception.Key.Receiver;
                _sessions[reception.Key] = sessions[receiver] = new LoopSession(
                    _clock,
                    _shares[receiver],
                    ticket,
                    reception,
                    _jobs.Enqueue
                );
            }

            _inside.Enqueue((ticket, sessions));
            Proceed();
        }

        private void Return()
        {
            (LoopReply? reply, double busyMs) = Grab(_ports._fromDecoders);
            _sessions[reply!.Key].Take(reply, busyMs);
            Pull(_ports._fromDecoders);
            Proceed();
        }

        private void RunSessions(int receiver)
        {
            // The wall clock starts when it is first read, which must be at the first frame.
            Array.ForEach(_inside.Count == 0 ? [] : _shares[receiver].Wires, wire => wire.AdvanceTo(_clock.Wall.NowMs));
            LoopSession[] sessions = [.. _inside.Select(frame => frame.Sessions.ElementAtOrDefault(receiver)).OfType<LoopSession>()];
            int atWork = 0;
            foreach (LoopSession session in sessions)
            {
                session.Run();
                if (!session.IsFinished && ++atWork == _ports._mostAtWork)
                {
                    break;
                }
            }

            // One frame's sending can bring another's message out, so the alarm is set after all have run.
            if (_clock.IsReal && _inside.Count > 0)
            {
                WakeAt(sessions.Select(session => session.NextEventMs).Concat(_shares[receiver].Wires.Select(wire => wire.NextMs)).Min());
            }
        }

        private void WakeAt(double? timeMs)
        {
            if (timeMs is { } atMs && !_alarmsMs.Any(setMs => setMs <= atMs))
            {
                _alarmsMs.Add(atMs);
                _clock.Wall.At(atMs, () => _ring!(atMs));
            }
        }

        private void Proceed()
        {
            RunSessions((int)Receiver.Joint);
            RunSessions((int)Receiver.Separate);
            if (IsAvailable(_ports._toDecoders) && _jobs.TryDequeue(out LoopJob? next))
            {
                Push(_ports._toDecoders, next);
            }

            if (
                IsAvailable(_ports._decoded)
                && _inside.TryPeek(out var oldest)
                && oldest.Sessions.All(session => session is null or { IsFinished: true })
            )
            {
                _inside.Dequeue();
                Array.ForEach(oldest.Ticket.Journeys, journey => _sessions.Remove(new FrameKey(oldest.Ticket.Frame, journey.Receiver)));
                Push(_ports._decoded, new(oldest.Ticket, Array.ConvertAll(oldest.Sessions, session => session?.Decoded)));
            }

            if (IsClosed(_ports._received) && _inside.Count == 0)
            {
                CompleteStage();
            }
            else if (!HasBeenPulled(_ports._received))
            {
                TryPull(_ports._received);
            }
        }
    }
}
