using Jscd.Rtp.Receiving;
using Jscd.Scenarios;
using Jscd.Scenarios.Schemes;
using Jscd.Scenarios.Timing;

namespace Jscd.Actors.Sending.Budgets;

/// <summary>A frame's coding, with the bytes that it should come to as a codestream and on the wire.</summary>
internal sealed record FramePlan(Coding Coding, double SourceBytes, Flight Flight);

/// <summary>Sets each frame's budget and parity, for <c>sender.rate</c> and <c>sender.adapt</c>. Any thread may use it.</summary>
internal sealed class Governor(RunSetup setup)
{
    // A frame takes this share of what the link can carry until the next, and mends this share of the queue's error.
    private const double UsedShare = 0.8;
    private const double QueueGain = 0.15;

    // Of the time that the deadline leaves for queueing: what it aims for, and where it stops sending.
    private const double TargetShare = 0.2;
    private const double FullShare = 0.8;
    private const double UsualSlackMs = 150;
    private const double LeastSlackMs = 20;

    // Packets that were all lost look like a link that has stalled, and only a later one can tell which it is.
    private const double ProbeEveryMs = 250;
    private const double ShareBeforeReports = 0.25;

    // Under sender.rate, a frame makes up this share of what those before it took too much or too little.
    private const double RepaidShare = 0.1;
    private const double MostSavedFrames = 10;

    // Codings are few, so that their schemes can be kept.
    private const int StepsInOctave = 32;
    private const double LossStep = 0.005;
    private const double MostDesignLoss = 0.5;
    private const double FirstGuessPackets = 20;

    private readonly SenderSettings _settings = setup.Timing.Sender!;
    private readonly double _firstLoss = setup.Scenario.Get(UlpKeys.DesignLoss) ?? setup.Channel.Loss?.MeanLoss ?? 0;
    private readonly LinkEstimate _link = new();
    private readonly Queue<FramePlan> _unsent = [];
    private readonly Lock _lock = new();
    private double _sourceShare = 0.8;
    private double _savedBytes;
    private double _plannedAtMs = double.NegativeInfinity;

    /// <summary>Whether a receiver has reported any packet.</summary>
    public bool HasHeard => _link.HasHeard;

    /// <summary>Call this once for each frame, and then <see cref="Commit"/> if the frame goes.</summary>
    /// <returns>Null if the link has no room for it.</returns>
    public FramePlan? Plan(double nowMs, double intervalMs, int pixels)
    {
        lock (_lock)
        {
            double mostBytes = _settings.MostBitsPerPixel * pixels / 8;
            double leastBytes = Math.Min(_settings.LeastBytes, mostBytes);
            double wireBytes = Math.Min(mostBytes / _sourceShare, WithinRate(intervalMs));
            bool isFull = _savedBytes < -MostSavedFrames * _settings.BytesPerMs * intervalMs;
            if (_settings.Adapts)
            {
                (double roomBytes, bool isQueueFull) = _link.HasHeard
                    ? WithinLink(nowMs, intervalMs)
                    : (ShareBeforeReports * wireBytes, false);
                wireBytes = Math.Min(wireBytes, roomBytes);
                isFull |= isQueueFull && nowMs < _plannedAtMs + ProbeEveryMs;
            }

            double sourceBytes = Math.Max(leastBytes, wireBytes * _sourceShare);
            double stepped = Math.Pow(2, Math.Ceiling(StepsInOctave * Math.Log2(8 * sourceBytes / pixels)) / StepsInOctave);
            var coding = new Coding(Math.Min(stepped, _settings.MostBitsPerPixel), DesignLoss: _settings.SetsParity ? DesignLoss() : null);
            sourceBytes = coding.BitsPerPixel!.Value * pixels / 8;
            return isFull ? null : new FramePlan(coding, sourceBytes, new Flight(nowMs, sourceBytes / _sourceShare));
        }
    }

    public void Commit(FramePlan plan)
    {
        lock (_lock)
        {
            _unsent.Enqueue(plan);
            _savedBytes -= plan.Flight.Bytes;
            _plannedAtMs = plan.Flight.SentMs;
        }
    }

    /// <summary>The oldest frame that was committed has been sent, in packets of these sizes on the wire.</summary>
    public void Sent(double atMs, int[] wireBytes)
    {
        lock (_lock)
        {
            FramePlan plan = _unsent.Dequeue();
            double total = wireBytes.Sum(bytes => (double)bytes);
            _savedBytes += plan.Flight.Bytes - total;
            _sourceShare = (_sourceShare + Math.Min(1, plan.SourceBytes / total)) / 2;
            Array.ForEach(_settings.Adapts ? wireBytes : [], bytes => _link.Sent(new Flight(atMs, bytes)));
        }
    }

    public void Resent(long wireBytes)
    {
        lock (_lock)
        {
            _savedBytes -= wireBytes;
        }
    }

    /// <inheritdoc cref="LinkEstimate.Heard"/>
    public void Heard(long number, double arrivedMs, double nowMs)
    {
        lock (_lock)
        {
            _link.Heard(number, arrivedMs, nowMs);
        }
    }

    private double DesignLoss() =>
        Math.Clamp(Math.Ceiling(_link.LossWith(_firstLoss, FirstGuessPackets) / LossStep) * LossStep, 0, MostDesignLoss);

    private double WithinRate(double intervalMs)
    {
        if (_settings.BytesPerMs * intervalMs is not { } share)
        {
            return double.PositiveInfinity;
        }

        double savedBytes = Math.Min(_savedBytes, MostSavedFrames * share);
        _savedBytes = savedBytes + share;
        return share + (RepaidShare * savedBytes);
    }

    private (double Bytes, bool IsFull) WithinLink(double nowMs, double intervalMs)
    {
        (double bytesPerMs, double queueMs) = _link.At(nowMs, Reporter.ArrivalsEveryMs, _unsent.Select(plan => plan.Flight));

        // A frame takes about an interval to cross the bottleneck.
        double slackMs = Math.Max(
            LeastSlackMs,
            setup.Timing.DeadlineMs - (_link.RoundTripMs / 2) - (UsedShare * intervalMs) ?? UsualSlackMs
        );
        double bytes = bytesPerMs * ((UsedShare * intervalMs) + (QueueGain * ((TargetShare * slackMs) - queueMs)));
        return (bytes, queueMs > FullShare * slackMs && bytes * _sourceShare < _settings.LeastBytes);
    }
}
