namespace Jscd.Actors.Sending.Budgets;

/// <summary>What a sender can tell of its link from when its packets came: the bottleneck's rate, the queue before it, and the loss.</summary>
/// <remarks>
/// The quickest packet so far is taken to have met no queue. That gives the time at which each packet left the bottleneck, on the
/// sender's clock, and so how long it had the bottleneck to itself. Bytes over that time are the rate, even while the link is mostly idle.
/// </remarks>
internal sealed class LinkEstimate
{
    // What a packet counts for falls to 1/e in this time.
    private const double RateMemoryMs = 500;
    private const double LossMemoryPackets = 300;

    // More than two crystals drift apart. It also lets a route that has grown longer be learnt in the end.
    private const double Drift = 2e-4;
    private const int MostUnheard = 1 << 15;

    private readonly Queue<Flight> _unheard = [];
    private long _firstUnheard;
    private double _leastLagMs = double.PositiveInfinity;
    private double _lastLeftMs = double.NegativeInfinity;
    private double _heardAtMs;
    private double _bytes;
    private double _busyMs;
    private double _packets;
    private double _lost;

    public bool HasHeard => _packets > 0;

    /// <summary>The least from sending a packet to hearing of it.</summary>
    public double RoundTripMs { get; private set; } = double.PositiveInfinity;

    /// <summary>Of the latest packets, drawn toward a first guess while they are few.</summary>
    public double LossWith(double guess, double weightPackets) => (_lost + (guess * weightPackets)) / (_packets + weightPackets);

    /// <summary>Packets are numbered from 0, in the order that they are given.</summary>
    public void Sent(Flight packet)
    {
        _unheard.Enqueue(packet);
        if (_unheard.Count > MostUnheard)
        {
            _unheard.Dequeue();
            _firstUnheard++;
        }
    }

    /// <summary>Takes each packet once. Any that it has overtaken count as lost, until they are heard of too.</summary>
    /// <param name="number">The packet's.</param>
    /// <param name="arrivedMs">On the receiver's clock.</param>
    /// <param name="nowMs">On the sender's.</param>
    public void Heard(long number, double arrivedMs, double nowMs)
    {
        if (number < _firstUnheard || number >= _firstUnheard + _unheard.Count)
        {
            _lost = Math.Max(0, _lost - (number < _firstUnheard ? 1 : 0));
            return;
        }

        for (; _firstUnheard < number; _firstUnheard++)
        {
            _unheard.Dequeue();
            Count(lost: 1);
        }

        _firstUnheard++;
        Count(lost: 0);
        (double sentMs, double bytes) = _unheard.Dequeue();
        double driftMs = Drift * (nowMs - _heardAtMs);
        _heardAtMs = nowMs;
        _leastLagMs = Math.Min(_leastLagMs + driftMs, arrivedMs - sentMs);
        RoundTripMs = Math.Min(RoundTripMs + driftMs, nowMs - sentMs);

        // One long outage must not hold the rate down for long after it.
        double leftMs = Math.Max(_lastLeftMs, arrivedMs - _leastLagMs);
        double kept = Math.Exp((_lastLeftMs - leftMs) / RateMemoryMs);
        _bytes = (kept * _bytes) + bytes;
        _busyMs = (kept * _busyMs) + Math.Clamp(leftMs - Math.Max(_lastLeftMs, sentMs), 0, RateMemoryMs);
        _lastLeftMs = leftMs;
    }

    /// <summary>The rate, and how long a packet that was sent now would wait behind others.</summary>
    /// <param name="nowMs">On the sender's clock.</param>
    /// <param name="reportsEveryMs">How long news of a packet may wait at the receiver.</param>
    /// <param name="unsent">Frames that are on their way to the link.</param>
    public (double BytesPerMs, double QueueMs) At(double nowMs, double reportsEveryMs, IEnumerable<Flight> unsent)
    {
        // A packet that had left before this would have been heard of. If one has not, the link has stalled.
        double knownUntilMs = nowMs - RoundTripMs - reportsEveryMs;
        bool isWaiting = _unheard.TryPeek(out Flight oldest);
        double stallMs = isWaiting ? Math.Max(0, knownUntilMs - Math.Max(_lastLeftMs, oldest.SentMs)) : 0;
        double bytesPerMs = _bytes / Math.Max(_busyMs + stallMs, 1e-3);
        double freeAtMs = isWaiting ? Math.Max(_lastLeftMs, knownUntilMs) : _lastLeftMs;
        foreach ((double sentMs, double bytes) in _unheard.Concat(unsent))
        {
            freeAtMs = Math.Max(freeAtMs, sentMs) + (bytes / bytesPerMs);
        }

        return (bytesPerMs, Math.Max(0, freeAtMs - nowMs));
    }

    private void Count(int lost)
    {
        const double Kept = 1 - (1 / LossMemoryPackets);
        _packets = (Kept * _packets) + 1;
        _lost = (Kept * _lost) + lost;
    }
}

/// <summary>Bytes on the wire, and when they were handed to the link.</summary>
internal readonly record struct Flight(double SentMs, double Bytes);
