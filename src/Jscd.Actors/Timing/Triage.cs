namespace Jscd.Actors.Timing;

/// <summary>Turns away the frames that would miss their deadline for want of processor time, before any is spent on them.</summary>
/// <remarks>
/// The stages are one queue, which takes a frame as often as its slowest stage does. A new frame's wait follows by Lindley's
/// recursion from that of the last finished frame, through those in flight. All times are those of recent frames, so they include
/// whatever slows the stages: each other, other programs, or a slow node. The link's delay never counts as a queue.
/// </remarks>
/// <param name="decodesInTurn">Whether the two decoders together have only one frame at a time.</param>
/// <param name="cores">Those of the virtual clock, whose stages wait for a core where real ones slow down.</param>
internal sealed class Triage(bool decodesInTurn, double? cores)
{
    // The median of so few follows a change soon, and is deaf to one or two stalls.
    private const int Remembered = 5;

    // A queue that keeps filling may take this share of a frame's spare time. The rest is for frames that are slower than usual.
    private const double ShareOfSpareForQueue = 0.45;

    // The forecast of that wait may be too short. The real encoder knows better, and passes over a frame that has used this share.
    private const double ShareOfSpareAtEncoder = 0.6;

    private readonly Queue<Case> _inFlight = [];
    private readonly Queue<double>[] _workMs = [.. Effort.Stages.Select(_ => new Queue<double>())];
    private readonly Queue<double> _linkMs = [];
    private readonly CrowdLimit _limit = new();
    private readonly Headway _headway = new();
    private (double AtMs, double QueuedMs)? _lastFinished;
    private double _lastLetInMs = double.NegativeInfinity;
    private double _limitChangedMs = double.NegativeInfinity;

    /// <summary>Fewer frames would not help one whose time went mostly to the link.</summary>
    public static bool IsLinksFault(Journey journey, double linkMs) => 2 * linkMs >= journey.DeadlineMs - journey.DueMs;

    /// <param name="journey">Of a frame that is at the door.</param>
    /// <param name="nowMs">No frame that ends after this is known yet.</param>
    /// <param name="intervalMs">From one frame's capture to the next's.</param>
    /// <param name="hasSuccessor">Whether a newer frame is due already.</param>
    /// <returns>Null if the frame is turned away.</returns>
    public Case? Admit(Journey journey, double nowMs, double intervalMs, bool hasSuccessor)
    {
        while (_inFlight.TryPeek(out Case? oldest) && oldest.Finished is { } finished && finished.ReleasedMs() <= nowMs)
        {
            Learn(_inFlight.Dequeue(), finished);
        }

        double mostWaitMs = double.PositiveInfinity;
        if (_lastFinished is not null && !HasTime(journey, intervalMs, hasSuccessor, ref mostWaitMs))
        {
            return null;
        }

        _headway.CountEntry(journey.AtMs, _workMs.Sum(Median), intervalMs);
        var admitted = new Case(_lastLetInMs = journey.AtMs, _inFlight.Count + 1) { StartByMs = journey.AtMs + mostWaitMs };
        _inFlight.Enqueue(admitted);
        return admitted;
    }

    private static double Median(Queue<double> recent) => recent.Order().ElementAtOrDefault((recent.Count - 1) / 2);

    private static void Remember(Queue<double> recent, double ms)
    {
        recent.Enqueue(ms);
        if (recent.Count > Remembered)
        {
            recent.Dequeue();
        }
    }

    private bool HasTime(Journey journey, double intervalMs, bool hasSuccessor, ref double mostWaitMs)
    {
        double[] stagesMs = Array.ConvertAll(_workMs, Median);
        double workMs = stagesMs.Sum();

        // The least, since a link that has been slow may be quick again for this frame.
        double linkMs = _linkMs.Min();
        double spareMs = journey.DeadlineMs - Math.Max(journey.AtMs, journey.LetInMs() + linkMs) - workMs;
        if (spareMs < 0 && IsLinksFault(journey, linkMs))
        {
            return true;
        }

        // One frame is still tried in each deadline's time, or a wrong estimate would never be put right.
        double deadlineMs = journey.DeadlineMs - journey.DueMs;
        if (spareMs < 0 && hasSuccessor && journey.AtMs - _lastLetInMs < deadlineMs)
        {
            return false;
        }

        if (_inFlight.Count == 0)
        {
            return true;
        }

        double spacingMs = Math.Max(stagesMs.Max(), Math.Max(decodesInTurn ? stagesMs[^2..].Sum() : 0, workMs / cores ?? 0));
        bool isOverloaded = spacingMs > intervalMs;
        if (isOverloaded)
        {
            // Within a frame's interval there is no newer one to take its place.
            mostWaitMs = Math.Max(intervalMs, ShareOfSpareAtEncoder * spareMs);
        }

        double mostQueuedMs = Math.Max(0, spareMs) * (isOverloaded ? ShareOfSpareForQueue : 1);
        return _inFlight.Count < (_limit.Most ?? int.MaxValue)
            && _headway.Allows(journey.AtMs)
            && QueuedMs(journey.AtMs, spacingMs) <= mostQueuedMs;
    }

    private double QueuedMs(double atMs, double spacingMs)
    {
        (double beforeMs, double queuedMs) = _lastFinished!.Value;
        foreach (double nextMs in _inFlight.Select(inside => inside.AtMs).Append(atMs))
        {
            queuedMs = Math.Max(0, queuedMs + spacingMs - (nextMs - beforeMs));
            beforeMs = nextMs;
        }

        return queuedMs;
    }

    private void Learn(Case admitted, Journey journey)
    {
        if (journey.Steps is [_])
        {
            // The encoder passed over it.
            return;
        }

        var effort = Effort.Of(journey);
        _lastFinished = (admitted.AtMs, effort.QueuedMs);
        Remember(_linkMs, effort.LinkMs);
        foreach ((double? workMs, Queue<double> recent) in effort.WorkMs.Zip(_workMs))
        {
            if (workMs is { } ms)
            {
                Remember(recent, ms);
            }
        }

        // A frame that got in under an earlier limit says nothing of this one.
        if (admitted.AtMs <= _limitChangedMs)
        {
            return;
        }

        double stagesMs = effort.QueuedMs + effort.WorkMs.Sum(ms => ms ?? 0);
        if (journey.Fate == Fate.Late && !IsLinksFault(journey, effort.LinkMs))
        {
            _limit.CountLate(admitted.Crowd);
            _limitChangedMs = _lastLetInMs;
        }
        else if (journey.WasCutShort && 2 * stagesMs > journey.DeadlineMs - journey.DueMs)
        {
            _headway.CountCutShort();
            _limitChangedMs = _lastLetInMs;
        }
        else
        {
            _headway.CountWhole();
            bool hasRisen = _limit.CountInTime(admitted.Crowd, stagesMs, journey.DeadlineMs - journey.LetInMs() - effort.LinkMs);
            _limitChangedMs = hasRisen ? _lastLetInMs : _limitChangedMs;
        }
    }

    /// <summary>A frame that was let in.</summary>
    internal sealed class Case(double atMs, int crowd)
    {
        public double AtMs => atMs;

        /// <summary>The frames in flight then, with itself.</summary>
        public int Crowd => crowd;

        /// <inheritdoc cref="Journey.StartByMs"/>
        public double StartByMs { get; init; }

        /// <summary>Its whole journey, once it has left the graph.</summary>
        public Journey? Finished { get; set; }
    }
}
