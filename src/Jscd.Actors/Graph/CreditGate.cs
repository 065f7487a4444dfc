using Akka.Streams;
using Akka.Streams.Stage;

namespace Jscd.Actors.Graph;

/// <summary>
/// Stands at both ends of a flow that gives one result for each frame. It takes a frame from the source only while it
/// has a credit, and gets the credit back when the consumer takes that frame's result.
/// </summary>
internal sealed class CreditGate<TFrame, TResult> : GraphStage<BidiShape<TFrame, TFrame, TResult, TResult>>
{
    private readonly Func<int> _credits;
    private readonly Inlet<TFrame> _offered = new("CreditGate.offered");
    private readonly Outlet<TFrame> _admitted = new("CreditGate.admitted");
    private readonly Inlet<TResult> _finished = new("CreditGate.finished");
    private readonly Outlet<TResult> _released = new("CreditGate.released");

    /// <param name="credits">May change while it runs.</param>
    public CreditGate(Func<int> credits)
    {
        _credits = credits;
        Shape = new BidiShape<TFrame, TFrame, TResult, TResult>(_offered, _admitted, _finished, _released);
    }

    public override BidiShape<TFrame, TFrame, TResult, TResult> Shape { get; }

    protected override GraphStageLogic CreateLogic(Attributes inheritedAttributes) => new Logic(this);

    private sealed class Logic : GraphStageLogic
    {
        private readonly CreditGate<TFrame, TResult> _gate;
        private int _taken;

        public Logic(CreditGate<TFrame, TResult> gate)
            : base(gate.Shape)
        {
            _gate = gate;
            SetHandler(
                gate._offered,
                onPush: () => Push(gate._admitted, Grab(gate._offered)),
                onUpstreamFinish: () => Complete(gate._admitted)
            );

            // A failing stage cancels its upstream too. That must not end the flow before the failure itself arrives.
            SetHandler(gate._admitted, onPull: Admit, onDownstreamFinish: cause => Cancel(gate._offered, cause));
            SetHandler(gate._finished, onPush: Release);
            SetHandler(gate._released, onPull: () => Pull(gate._finished));
        }

        private void Admit()
        {
            if (_taken < _gate._credits() && IsAvailable(_gate._admitted) && !HasBeenPulled(_gate._offered) && !IsClosed(_gate._offered))
            {
                _taken++;
                Pull(_gate._offered);
            }
        }

        private void Release()
        {
            Push(_gate._released, Grab(_gate._finished));
            _taken--;
            Admit();
        }
    }
}
