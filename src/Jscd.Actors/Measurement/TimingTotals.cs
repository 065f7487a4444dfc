using Jscd.Actors.Scenarios;
using Jscd.Actors.Timing;
using Jscd.Channels.Link;

namespace Jscd.Actors.Measurement;

/// <summary>Adds up the joint receiver's times, and what the link did to its packets.</summary>
internal sealed class TimingTotals
{
    private readonly TimeHistogram _roundTrip = new();
    private readonly TimeHistogram _oneWay = new();
    private readonly Dictionary<string, (TimeHistogram Waiting, TimeHistogram Service)> _places = [];
    private LinkCounts _link = LinkCounts.None;

    public TimeHistogram Latency { get; } = new();

    public long LostMessages { get; private set; }

    public long TimeOuts { get; private set; }

    public void Add(FrameScore frame)
    {
        if (frame.HasLatency)
        {
            Latency.Add(frame.LatencyMs);
        }

        if (frame.Timing is not { } timing)
        {
            return;
        }

        Array.ForEach(timing.RoundTripsMs, _roundTrip.Add);
        Array.ForEach(timing.OneWaysMs, _oneWay.Add);
        foreach ((string place, Stay stay) in timing.Places)
        {
            (TimeHistogram waiting, TimeHistogram service) = _places.TryGetValue(place, out var known)
                ? known
                : _places[place] = (new(), new());
            waiting.Add(stay.WaitingMs);
            service.Add(stay.ServiceMs);
        }

        (_link, LostMessages, TimeOuts) = (_link.Plus(timing.Link), LostMessages + timing.LostMessages, TimeOuts + timing.TimeOuts);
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

    /// <returns>Null in a replay.</returns>
    public LinkSummary? SummariseLink() =>
        _link.Packets == 0
            ? null
            : new LinkSummary
            {
                Packets = _link.Packets,
                Lost = _link.Lost,
                Overflowed = _link.Overflowed,
                TooLate = _link.TooLate,
                LossRate = (double)_link.Lost / _link.Packets,
                MeanBurst = _link.BurstEnds == 0 ? null : (double)_link.LostWithNext / _link.BurstEnds,
                MbitS = _link.BusyMs == 0 ? null : _link.Bits / _link.BusyMs / 1000,
            };
}
