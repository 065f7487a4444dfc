using Akka.Streams;
using Akka.Streams.Stage;

namespace Jscd.Actors.Graph;

/// <summary>
/// Stands at both ends of a flow that gives one result for each frame, in order. It takes a frame from the source only while it
/// has a credit, and gets the credit back when the consumer takes that frame's result.
/// </summary>
internal sealed class CreditGate<TFrame, TAdmitted, TResult> : GraphStage<BidiShape<TFrame, TAdmitted, TResult, TResult>>
{
    private readonly Func<int> _credits;
    private readonly Func<TFrame, TAdmitted> _admit;
    private readonly Inlet<TFrame> _offered = new("CreditGate.offered");
    private readonly Outlet<TAdmitted> _admitted = new("CreditGate.admitted");
    private readonly Inlet<TResult> _finished = new("CreditGate.finished");
    private readonly Outlet<TResult> _released = new("CreditGate.released");

    /// <param name="credits">May change while it runs.</param>
    /// <param name="admit">Called as a frame is let in.</param>
    public CreditGate(Func<int> credits, Func<TFrame, TAdmitted> admit)
    {
        _credits = credits;
        _admit = admit;
        Shape = new BidiShape<TFrame, TAdmitted, TResult, TResult>(_offered, _admitted, _finished, _released);
    }

    /// <summary>False for a frame on which no work will be done.</summary>
    public Func<TAdmitted, bool> NeedsCredit { get; init; } = _ => true;

    /// <summary>How many of those may be inside. Any more keep their credits.</summary>
    public int MostWithoutCredit { get; init; }

    /// <summary>Called as a result leaves.</summary>
    public Action<TResult>? Released { get; init; }

    public override BidiShape<TFrame, TAdmitted, TResult, TResult> Shape { get; }

    protected override GraphStageLogic CreateLogic(Attributes inheritedAttributes) => new Logic(this);

    private sealed class Logic : GraphStageLogic
    {
        private readonly CreditGate<TFrame, TAdmitted, TResult> _gate;
        private readonly Queue<bool> _holdsCredit = new();
        private int _taken;

        public Logic(CreditGate<TFrame, TAdmitted, TResult> gate)
            : base(gate.Shape)
        {
            _gate = gate;
            SetHandler(gate._offered, onPush: Admit, onUpstreamFinish: () => Complete(gate._admitted));

            // A failing stage cancels its upstream too. That must not end the flow before the failure itself arrives.
            SetHandler(gate._admitted, onPull: Invite, onDownstreamFinish: cause => Cancel(gate._offered, cause));
            SetHandler(gate._finished, onPush: Release);
            SetHandler(gate._released, onPull: () => Pull(gate._finished));
        }

        private void Invite()
        {
            if (_taken < _gate._credits() && IsAvailable(_gate._admitted) && !HasBeenPulled(_gate._offered) && !IsClosed(_gate._offered))
            {
                Pull(_gate._offered);
            }
        }

        private void Admit()
        {
            TAdmitted frame = _gate._admit(Grab(_gate._offered));
            bool takesCredit = _gate.NeedsCredit(frame) || _holdsCredit.Count - _taken >= _gate.MostWithoutCredit;
            _taken += takesCredit ? 1 : 0;
            _holdsCredit.Enqueue(takesCredit);
            Push(_gate._admitted, frame);
        }

        private void Release()
        {
            TResult result = Grab(_gate._finished);
            _gate.Released?.Invoke(result);
            Push(_gate._released, result);
            _taken -= _holdsCredit.Dequeue() ? 1 : 0;
            Invite();
        }
    }
}
