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
/// holds no more than the frames that the <see cref="CreditGate{TFrame, TResult}"/> lets in. It counts them to know when to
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
        private readonly Forecast[] _forecasts;
        private readonly Queue<LoopJob> _jobs = new();
        private readonly Queue<(Ticket Ticket, LoopSession?[] Sessions)> _inside = new();
        private readonly Dictionary<FrameKey, LoopSession> _sessions = [];
        private readonly HashSet<double> _alarmsMs = [];
        private Action<double>? _ring;

        public Logic(FeedbackJunction ports)
            : base(ports.Shape)
        {
            (_ports, _clock) = (ports, ports._clock);
            _forecasts = [.. Enum.GetValues<Receiver>().Select(_ => new Forecast(_clock.Settings.Costs, _clock.IsReal))];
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
                    _forecasts[receiver],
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

        private void RunSessions()
        {
            for (int receiver = 0; receiver < _forecasts.Length; receiver++)
            {
                int atWork = 0;
                foreach ((_, LoopSession?[] sessions) in _inside)
                {
                    LoopSession? session = sessions.ElementAtOrDefault(receiver);
                    session?.Run();
                    if (session is { IsFinished: false } && ++atWork == _ports._mostAtWork)
                    {
                        break;
                    }

                    if (_clock.IsReal && session?.NextEventMs is { } nextMs && _alarmsMs.Add(nextMs))
                    {
                        _clock.Wall.At(nextMs, () => _ring!(nextMs));
                    }
                }
            }
        }

        private void Proceed()
        {
            RunSessions();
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
