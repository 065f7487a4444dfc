using Jscd.Actors;
using Jscd.Actors.Timing;
using Jscd.Scenarios;
using Jscd.Scenarios.Timing;
using Jscd.Schemes.Messages;

namespace Jscd.Tests.Actors;

/// <summary>
/// Stands in for the real clock, so that admission can be tested with no timing. As real threads do, and unlike on the virtual
/// clock, the stages that have work share two cores equally, and one that is alone borrows most of the other.
/// </summary>
/// <param name="settings">A scenario's, such as its deadline.</param>
/// <param name="workMs">Each frame's processor time.</param>
internal sealed class ModelMachine(string settings, Func<int, double> workMs)
{
    public const double Cores = 2;

    private const double MostCoresEach = 1.7;
    private const double TickMs = 0.25;

    private static readonly (string Place, double Share)[] Stages =
    [
        (Places.Encoder, 0.45),
        (Places.ChannelDecoder, 0.15),
        (Places.SourceDecoder, 0.3),
        (Places.Meter, 0.1),
    ];

    public Func<int, double> LinkMs { get; init; } = _ => 0;

    public Func<Journey, bool> IsCutShort { get; init; } = _ => false;

    /// <returns>What became of each frame.</returns>
    public Fate[] Send(int frames, double intervalMs) => Array.ConvertAll(Journeys(frames, intervalMs), journey => journey.Fate);

    public Journey[] Journeys(int frames, double intervalMs)
    {
        Scenario scenario = settings
            .Split(' ')
            .Select(pair => pair.Split('='))
            .Aggregate(Scenario.Default, (sofar, pair) => sofar.With(pair[0], pair[1]));
        TimingSettings timing = RunSetup.Of(scenario.With("clock", "real")).Timing;
        Triage? triage = timing.TurnsFramesAway ? new Triage(decodesInTurn: false, cores: null) : null;
        var admission = new Admission(timing, Receiver.Joint, queues: false, triage);
        List<Journey> finished = [];
        Queue<Frame> inside = [];
        int next = 0;
        for (double nowMs = 0; finished.Count < frames; nowMs += TickMs)
        {
            for (; next < frames && next * intervalMs <= nowMs && inside.Count(frame => frame.HasCredit) < timing.FramesInFlight; next++)
            {
                Journey journey = admission.Admit(next * intervalMs, (next + 1) * intervalMs, nowMs, intervalMs: intervalMs);
                inside.Enqueue(new Frame(journey, workMs(next), LinkMs(next), Admission.TurnedAway(timing)));
            }

            Frame[] atWork =
            [
                .. inside
                    .Where(frame => frame.Stage < Stages.Length)
                    .DistinctBy(frame => frame.Stage)
                    .Where(frame => frame.Log.AtMs <= nowMs),
            ];
            Array.ForEach(atWork, frame => frame.Work(nowMs, Math.Min(MostCoresEach, Cores / atWork.Length)));
            while (inside.TryPeek(out Frame? oldest) && oldest.Stage == Stages.Length)
            {
                Journey journey = inside.Dequeue().Log.Close();
                finished.Add(journey with { WasCutShort = IsCutShort(journey) });
                admission.Release(finished[^1]);
            }
        }

        return [.. finished];
    }

    private sealed class Frame(Journey journey, double workMs, double linkMs, Fate turnedAway)
    {
        private double _doneMs;
        private double _tookMs;

        public Logbook Log { get; } = new(journey, timeline: null);

        public bool HasCredit => journey.Fate == Fate.Going;

        public int Stage { get; private set; } = journey.Fate == Fate.Going ? 0 : Stages.Length;

        public void Work(double nowMs, double cores)
        {
            if (Stage == 0 && _tookMs == 0 && nowMs > journey.StartByMs)
            {
                (Stage, Log.Fate) = (Stages.Length, turnedAway);
                return;
            }

            _doneMs += cores * TickMs;
            _tookMs += TickMs;
            (string place, double share) = Stages[Stage];
            if (_doneMs < share * workMs)
            {
                return;
            }

            Stage++;
            if (place != Places.Meter)
            {
                Log.Steps.Add(new Step(place, Log.AtMs, _tookMs, EndMs: nowMs + TickMs));
                Log.AtMs = nowMs + TickMs;
            }

            (_doneMs, _tookMs) = (0, 0);
            if (place == Places.Encoder)
            {
                Log.AtMs = Log.Book(new Step(Places.Channel, Log.AtMs, DelayMs: linkMs));
            }
            else if (place == Places.SourceDecoder)
            {
                Log.Finish(Log.AtMs, scoringMs: 0);
            }
        }
    }
}
