using System.Diagnostics;
using Jscd.Actors.Live;
using Jscd.Actors.Timing;
using Jscd.Scenarios;
using Jscd.Scenarios.Timing;
using Serilog;

namespace Jscd.Actors.Measurement;

/// <summary>Takes a run's frames in their order, settles their times, and keeps what its result needs in bounded memory.</summary>
internal sealed class RunRecorder(RunDescription link)
{
    private const int MostSamples = 1000;

    private readonly Timekeeper _timekeeper = new(link);
    private readonly RunTotals _totals = new(link);
    private readonly List<FrameScore> _traced = [];
    private readonly List<FrameScore> _samples = [];
    private readonly Lock _lock = new();
    private readonly long _start = Stopwatch.GetTimestamp();
    private int _sampleStep = 1;
    private MeasuredFrame? _first;
    private int _lateForStages;
    private bool _isClosed;

    /// <param name="frame">As the meter gave it.</param>
    /// <param name="store">Gets it with its final times, unless the result has been taken.</param>
    /// <returns>The same.</returns>
    public MeasuredFrame Add(MeasuredFrame frame, Action<MeasuredFrame>? store = null)
    {
        lock (_lock)
        {
            (FrameScore score, Ticket ticket) = _timekeeper.Settle(frame.Score, frame.Ticket);
            frame = frame with { Score = score, Ticket = ticket };
            if (_isClosed)
            {
                return frame;
            }

            _first ??= frame;
            _totals.Add(score);
            _lateForStages += IsLateForStages(ticket.Journeys[0]) ? 1 : 0;
            _traced.AddRange(score.Joint.PsnrDbByIteration.Length > 0 ? [score] : []);
            _samples.AddRange(score.Frame % _sampleStep == 0 ? [score] : []);
            if (_samples.Count > MostSamples)
            {
                _sampleStep *= 2;
                _samples.RemoveAll(sample => sample.Frame % _sampleStep != 0);
            }

            Traffic.CountFrame(score.Joint.Status, score.Joint.LatencyMs, score.Joint.Rounds);
            double doneMs = score.Joint.LatencyMs ?? ticket.Journeys[0].AtMs - ticket.Journeys[0].DueMs;
            Log.ForContext("Stage", "meter")
                .Information("Frame {Frame}: {Status:l} after {LatencyMs:0.0} ms", score.Frame, score.Joint.Status, doneMs);
            store?.Invoke(frame);
            return frame;
        }
    }

    /// <returns>Null if no frame was finished.</returns>
    public RunResult? Close(ClusterSummary? cluster = null)
    {
        lock (_lock)
        {
            _isClosed = true;
            if (_first is null)
            {
                return null;
            }

            RunSummary summary = _totals.Summarise(Stopwatch.GetElapsedTime(_start));
            summary.Cluster = cluster;
            SuggestTriage(summary.Frames.Sent);
            return new RunResult(link, summary, _traced) { First = _first, Samples = _samples };
        }
    }

    private static bool IsLateForStages(Journey journey) =>
        journey.Fate == Fate.Late
        && Effort.Of(journey) is var effort
        && effort.WorkMs[0] is not null
        && !Triage.IsLinksFault(journey, effort.LinkMs)
        && 4 * (journey.LetInMs() - journey.DueMs + effort.QueuedMs) > journey.DeadlineMs - journey.DueMs;

    private void SuggestTriage(int sent)
    {
        if (!link.Timing.TurnsFramesAway && link.Scenario.Get(Keys.Admit) == AdmitRule.Auto && 10 * _lateForStages > sent)
        {
            Log.Warning(
                "{Late} frames were worked on, but waited too long for busy stages; pipeline.admit = in-time gives that time to others",
                _lateForStages
            );
        }
    }
}
