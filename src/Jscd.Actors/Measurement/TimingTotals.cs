using Jscd.Actors.Timing;
using Jscd.Scenarios;
using Jscd.Scenarios.Timing;

namespace Jscd.Actors.Measurement;

/// <summary>Adds up the joint receiver's times.</summary>
internal sealed class TimingTotals
{
    private readonly TimeHistogram _roundTrip = new();
    private readonly TimeHistogram _oneWay = new();
    private readonly Dictionary<string, (TimeHistogram Waiting, TimeHistogram Service)> _places = [];

    public long LostMessages { get; private set; }

    public long TimeOuts { get; private set; }

    public void Add(FrameScore frame)
    {
        if (frame.Timing is not { } timing)
        {
            return;
        }

        Array.ForEach(timing.RoundTripsMs, _roundTrip.Add);
        Array.ForEach(timing.OneWaysMs, _oneWay.Add);

        // A frame that showed nothing skipped most of the work, and would make each stage look fast.
        foreach ((string place, Stay stay) in frame.Joint.IsShown ? timing.Places : [])
        {
            (TimeHistogram waiting, TimeHistogram service) = _places.TryGetValue(place, out var known)
                ? known
                : _places[place] = (new(), new());
            waiting.Add(stay.WaitingMs);
            service.Add(stay.ServiceMs);
        }

        LostMessages += timing.LostMessages;
        TimeOuts += timing.TimeOuts;
    }

    public TimingSummary Summarise(ClockKind clock) =>
        new()
        {
            Clock = ValueKinds.NameOf(clock),
            RoundTripMs = _roundTrip.Summarise(),
            OneWayMs = _oneWay.Summarise(),
            Stages = Places
                .Timed.Where(_places.ContainsKey)
                .ToDictionary(
                    place => place.Replace('-', '_'),
                    place => new StageSummary
                    {
                        WaitingMs = _places[place].Waiting.Summarise()!,
                        ServiceMs = _places[place].Service.Summarise()!,
                    }
                ),
        };
}
