using System.Diagnostics;
using Jscd.Actors.Graph;
using Jscd.Actors.Measurement;
using Jscd.Actors.Scenarios;
using Jscd.Actors.Stages;
using Jscd.Actors.Timing;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Sweeps;

internal sealed record PointResult(SweepPoint Point, RunResult Run, StopReason StoppedBy)
{
    public RunSummary Summary => Run.Summary;

    /// <summary>Set by a sweep whose points have a fixed number of channel uses.</summary>
    public double? CapacityBoundPsnrDb { get; init; }
}

/// <summary>One point of a sweep. Several graphs draw frames from it, and their scores are taken in the order of the frames.</summary>
internal sealed class PointRun
{
    private readonly SweepPoint _point;
    private readonly SweepInput _input;
    private readonly Timekeeper _timekeeper;
    private readonly PointIdentity _identity;
    private readonly LinkDescription _link;
    private readonly SourceStream? _given;
    private readonly StopRule _rule;
    private readonly List<SavedFrame> _frames = [];
    private readonly Dictionary<int, (FrameScore Score, Ticket Ticket)> _early = [];
    private readonly Lock _lock = new();
    private int _nextFrame;
    private long _lastTakenAt;

    /// <summary>Checks all that can be checked before any point runs.</summary>
    public PointRun(SweepPoint point, SweepInput input)
    {
        (_point, _input, _rule) = (point, input, new StopRule(point.Scenario, input.ClipFrames));
        var setup = LinkSetup.Of(point.Scenario).For(input.Jpeg2000);
        _given = setup.Given;
        (_link, _timekeeper) = (setup.Description, new Timekeeper(setup.Description));
        _identity = PointIdentity.Of(point.Scenario, input, setup.Files);
        Fingerprint = _identity.Fingerprint();
    }

    public string Fingerprint { get; }

    /// <summary>
    /// Otherwise one graph sends them all in order, and a resumed point goes through its saved frames again to get to where it was.
    /// </summary>
    private bool SharesFrames => _input.ClipFrames is null && !_link.Timing.FramesInteract;

    /// <returns>Null if it was stopped before it had a frame.</returns>
    public async Task<PointResult?> RunAsync(
        GraphRunner runner,
        Checkpoint checkpoint,
        int graphs,
        Action<double> report,
        CancellationToken stop
    )
    {
        foreach (SavedFrame saved in checkpoint.FramesOf(Fingerprint).TakeWhile(_ => _rule.Reason is null))
        {
            Take(saved);
        }

        (_nextFrame, _lastTakenAt) = (SharesFrames ? _frames.Count : 0, Stopwatch.GetTimestamp());
        if (_rule.Reason is null && !stop.IsCancellationRequested)
        {
            using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
            int needed = SharesFrames ? Math.Min(graphs, _rule.MaxFrames - _frames.Count) : 1;
            using var input = new InputFrames(
                _point.Scenario.With(Keys.Frames.Name, $"{_rule.MaxFrames}"),
                _input.ClipFrames is null ? _input.First : null,
                isRepeat: true
            );
            void OnFrame(MeasuredFrame frame) => report(Collect(frame, checkpoint));
            await Task.WhenAll(Enumerable.Range(0, needed).Select(_ => RunGraphAsync(runner, input, OnFrame, ending)))
                .ConfigureAwait(false);
        }

        return _frames.Count == 0
            ? null
            : new PointResult(
                _point,
                RunResult.Of(_link, [.. _frames.Select(frame => frame.Score)], TimeSpan.FromSeconds(_frames.Sum(frame => frame.WallS))),
                _rule.Reason ?? StopReason.Interrupted
            );
    }

    // A graph that fails stops the others, which would otherwise go on past the gap that it leaves.
    private async Task RunGraphAsync(GraphRunner runner, InputFrames input, Action<MeasuredFrame> onFrame, CancellationTokenSource ending)
    {
        try
        {
            var setup = LinkSetup.Of(_point.Scenario) with { Given = _given };
            await runner.WarmUpAsync(setup, input.First).ConfigureAwait(false);
            IEnumerable<SourceFrame> frames = SharesFrames
                ? Draw(input, ending.Token)
                : input.Frames().TakeWhile(_ => _rule.Reason is null);
            await runner
                .RunAsync(setup, frames, new RunHooks { Still = input.IsStill ? input.First : null }, onFrame, ending.Token)
                .ConfigureAwait(false);
        }
        catch
        {
            await ending.CancelAsync().ConfigureAwait(false);
            throw;
        }
    }

    private IEnumerable<SourceFrame> Draw(InputFrames input, CancellationToken stop)
    {
        while (
            !stop.IsCancellationRequested
            && _rule.Reason is null
            && Interlocked.Increment(ref _nextFrame) - 1 is var frame
            && frame < _rule.MaxFrames
        )
        {
            yield return input.Timed(frame, input.First);
        }
    }

    // Returns the share of the most frames that is done. Frames past the point's end were in flight when it came, and are left out.
    private double Collect(MeasuredFrame measured, Checkpoint checkpoint)
    {
        lock (_lock)
        {
            if (measured.Score.Frame < _frames.Count)
            {
                _timekeeper.Settle(measured.Score, measured.Ticket);
                return (double)_frames.Count / _rule.MaxFrames;
            }

            _early.Add(measured.Score.Frame, (measured.Score, measured.Ticket));
            while (_rule.Reason is null && _early.Remove(_frames.Count, out (FrameScore Score, Ticket Ticket) early))
            {
                FrameScore next = _timekeeper.Settle(early.Score, early.Ticket).Score;
                long now = Stopwatch.GetTimestamp();
                var frame = new SavedFrame(
                    SharesFrames ? WithStandIn(next) : next,
                    Stopwatch.GetElapsedTime(_lastTakenAt, now).TotalSeconds
                );
                checkpoint.Add(_identity, Fingerprint, frame);
                Take(frame);
                _lastTakenAt = now;
            }

            return (double)_frames.Count / _rule.MaxFrames;
        }
    }

    private void Take(SavedFrame frame)
    {
        _frames.Add(frame);
        _rule.Add(frame.Score);
    }

    // A graph knows only its own frames, but a lost frame is shown as the one before it in the whole stream.
    // All frames have one original, so that picture scores as it did before. A lost frame 0 is mid-grey in any graph.
    private FrameScore WithStandIn(FrameScore frame)
    {
        static ReceiverScore Shown(ReceiverScore now, ReceiverScore before) => now.IsShown ? now : now with { Fidelity = before.Fidelity };
        return _frames is not [.., { Score: var previous }]
            ? frame
            : frame with
            {
                Joint = Shown(frame.Joint, previous.Joint),
                Separate = frame.Separate is null ? null : Shown(frame.Separate, previous.Separate!),
                Hash = frame.Joint.IsShown ? frame.Hash : previous.Hash,
            };
    }
}
