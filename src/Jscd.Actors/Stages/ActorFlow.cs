using Akka.Actor;
using Akka.Streams;
using Akka.Streams.Stage;

namespace Jscd.Actors.Stages;

/// <summary>An actor that answers each message once and in order, as a flow with a bounded number of messages out.</summary>
/// <remarks>
/// Akka's own <c>Ask</c> passes each reply through a task, and so through one more thread. There is no time limit on a reply,
/// since the actor's death fails the flow.
/// </remarks>
internal sealed class ActorFlow<TRequest, TReply> : GraphStage<FlowShape<TRequest, TReply>>
{
    private readonly IActorRef _actor;
    private readonly int _mostOut;
    private readonly Action<TReply> _onReply;
    private readonly Inlet<TRequest> _requests = new("ActorFlow.requests");
    private readonly Outlet<TReply> _replies = new("ActorFlow.replies");

    /// <param name="actor">May answer with a <see cref="Status.Failure"/>.</param>
    /// <param name="mostOut">Counts the replies that wait for demand too.</param>
    /// <param name="onReply">Called when a reply comes, which may be before it is passed on.</param>
    public ActorFlow(IActorRef actor, int mostOut, Action<TReply> onReply)
    {
        _actor = actor;
        _mostOut = mostOut;
        _onReply = onReply;
        Shape = new FlowShape<TRequest, TReply>(_requests, _replies);
    }

    public override FlowShape<TRequest, TReply> Shape { get; }

    protected override GraphStageLogic CreateLogic(Attributes inheritedAttributes) => new Logic(this);

    private sealed class Logic : GraphStageLogic
    {
        private readonly ActorFlow<TRequest, TReply> _stage;
        private readonly Queue<TReply> _waiting = new();
        private int _out;

        public Logic(ActorFlow<TRequest, TReply> stage)
            : base(stage.Shape)
        {
            _stage = stage;
            SetHandler(stage._requests, onPush: Send, onUpstreamFinish: Proceed);
            SetHandler(stage._replies, onPull: Proceed);
        }

        public override void PreStart() => GetStageActor(envelope => Receive(envelope.Item2)).Watch(_stage._actor);

        private void Send()
        {
            _out++;
            _stage._actor.Tell(Grab(_stage._requests), StageActor.Ref);
            Proceed();
        }

        private void Receive(object message)
        {
            if (message is TReply reply)
            {
                _stage._onReply(reply);
                _waiting.Enqueue(reply);
                Proceed();
            }
            else
            {
                FailStage((message as Status.Failure)?.Cause ?? new WatchedActorTerminatedException(nameof(ActorFlow<,>), _stage._actor));
            }
        }

        private void Proceed()
        {
            if (IsAvailable(_stage._replies) && _waiting.TryDequeue(out TReply? reply))
            {
                _out--;
                Push(_stage._replies, reply);
            }

            if (IsClosed(_stage._requests) && _out == 0)
            {
                CompleteStage();
            }
            else if (_out < _stage._mostOut && !HasBeenPulled(_stage._requests))
            {
                TryPull(_stage._requests);
            }
        }
    }
}
