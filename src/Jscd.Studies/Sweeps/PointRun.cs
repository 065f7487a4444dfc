using System.Collections.Frozen;
using System.Diagnostics;
using Jscd.Actors;
using Jscd.Actors.Graph;
using Jscd.Actors.Measurement;
using Jscd.Actors.Placing;
using Jscd.Actors.Timing;
using Jscd.Clusters.Jobs;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;
using Jscd.Schemes.Messages;

namespace Jscd.Studies.Sweeps;

internal sealed record PointResult(SweepPoint Point, RunResult Run, StopReason StoppedBy)
{
    public RunSummary Summary => Run.Summary;

    /// <summary>Set by a sweep whose points have a fixed number of channel uses.</summary>
    public double? CapacityBoundPsnrDb { get; init; }

    /// <summary>Its <see cref="SweepInput.Hash"/>.</summary>
    public string InputHash { get; init; } = "";
}

/// <summary>One point of a sweep. Several graphs draw frames from it, and their scores are taken in the order of the frames.</summary>
internal sealed class PointRun
{
    private readonly SweepPoint _point;
    private readonly SweepInput _input;
    private readonly string _fingerprint;
    private readonly Func<IEnumerable<SavedFrame>, Dictionary<int, SavedFrame>> _stillTrue;
    private readonly bool _sharesFrames;
    private readonly RunDescription _link;
    private readonly SourceStream? _given;
    private readonly StopRule _rule;
    private readonly List<SavedFrame> _frames = [];
    private readonly Dictionary<int, (FrameScore Score, Ticket Ticket)> _early = [];
    private readonly Lock _lock = new();
    private FrozenDictionary<int, SavedFrame> _kept = FrozenDictionary<int, SavedFrame>.Empty;
    private Timekeeper _timekeeper;
    private int _nextFrame;
    private long _lastTakenAt;

    /// <summary>Checks all that can be checked before any point runs.</summary>
    public PointRun(SweepPoint point, SweepInput input)
    {
        _point = point;
        _input = input;
        var setup = RunSetup.Of(point.Scenario).For(input.Jpeg2000, input.Kind);
        _given = setup.Given;
        _link = setup.Description;
        _rule = new StopRule(_link, input.ClipFrames);
        _timekeeper = new Timekeeper(_link);
        _stillTrue = FirstFormatFrames.StillTrueFor(setup);
        Identity = PointIdentity.Of(setup, input);
        _fingerprint = Identity.Fingerprint();

        // Otherwise one graph sends them all in order, and a resumed point goes through its saved frames again to get to where it was.
        _sharesFrames = input.Kind.AreTrials && !setup.NeedsFramesInTurn;
        GoesWhole = RemoteRun.CanGoWhole(setup);
    }

    public PointIdentity Identity { get; }

    /// <summary>Whether it keeps only one node busy, so that other points may run beside it.</summary>
    public bool GoesWhole { get; }

    /// <summary>The frames of a format-1 checkpoint that are in the result, and those that could not be.</summary>
    public (int Kept, int Redone) FirstFormat { get; private set; }

    /// <returns>Null if it was stopped before it had a frame.</returns>
    public async Task<PointResult?> RunAsync(
        GraphRunner runner,
        Checkpoint checkpoint,
        int graphs,
        Action<double> report,
        CancellationToken stop
    )
    {
        foreach (SavedFrame saved in checkpoint.FramesOf(Identity).TakeWhile(_ => _rule.Reason is null))
        {
            Take(saved);
        }

        IReadOnlyList<SavedFrame> older = checkpoint.FramesOf(Identity, format: 1);
        _kept = _stillTrue(older).ToFrozenDictionary();
        TakeKept();

        for (int losses = 1; _rule.Reason is null && !stop.IsCancellationRequested; losses++)
        {
            try
            {
                await SendAsync(runner, graphs, frame => report(Collect(frame, checkpoint)), stop).ConfigureAwait(false);
                break;
            }
            catch (StateLostException loss)
            {
                _timekeeper =
                    losses < StaffingActor.MostLosses
                        ? new Timekeeper(_link)
                        : throw new ClusterException($"{loss.Message}, and one point has now been lost {losses} times");
            }
        }

        int kept = _kept.Keys.Count(frame => frame < _frames.Count);
        FirstFormat = (kept, Math.Min(older.Count, _frames.Count) - kept);
        return _frames.Count == 0
            ? null
            : new PointResult(
                _point,
                RunResult.Of(_link, [.. _frames.Select(frame => frame.Score)], TimeSpan.FromSeconds(_frames.Sum(frame => frame.WallS))),
                _rule.Reason ?? StopReason.Interrupted
            )
            {
                InputHash = _input.Hash,
            };
    }

    private async Task SendAsync(GraphRunner runner, int graphs, Action<MeasuredFrame> onFrame, CancellationToken stop)
    {
        _nextFrame = _sharesFrames ? _frames.Count : 0;
        _lastTakenAt = Stopwatch.GetTimestamp();
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
        int needed = _sharesFrames ? Math.Min(graphs, _rule.MaxFrames - _frames.Count) : 1;
        using var input = new InputFrames(
            _point.Scenario.With(Keys.Frames.Name, $"{_rule.MaxFrames}"),
            _input.ClipFrames is null ? _input.First : null,
            isRepeat: true
        );
        await Task.WhenAll(Enumerable.Range(0, needed).Select(_ => RunGraphAsync(runner, input, onFrame, ending))).ConfigureAwait(false);
    }

    // A graph that fails stops the others, which would otherwise go on past the gap that it leaves.
    private async Task RunGraphAsync(GraphRunner runner, InputFrames input, Action<MeasuredFrame> onFrame, CancellationTokenSource ending)
    {
        try
        {
            var setup = RunSetup.Of(_point.Scenario) with { Given = _given, Input = _link.Input };
            await runner.WarmUpAsync(setup, input.First, ending.Token).ConfigureAwait(false);
            IEnumerable<SourceFrame> frames = _sharesFrames
                ? Draw(input, ending.Token)
                : input.Frames().TakeWhile(_ => _rule.Reason is null);
            var hooks = new RunHooks { Still = input.IsStill ? input.First : null, CanRestart = true };
            await runner.RunAsync(setup, frames, hooks, onFrame, ending.Token).ConfigureAwait(false);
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
            if (!_kept.ContainsKey(frame))
            {
                yield return input.Timed(frame, input.StillOf(frame));
            }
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
                Take(new SavedFrame(next, Stopwatch.GetElapsedTime(_lastTakenAt, now).TotalSeconds));
                TakeKept();
                checkpoint.Save(Identity, _fingerprint, _frames);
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

    private void TakeKept()
    {
        while (_rule.Reason is null && _kept.TryGetValue(_frames.Count, out SavedFrame? frame))
        {
            Take(frame);
        }
    }
}
