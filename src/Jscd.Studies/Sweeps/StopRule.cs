using Jscd.Actors;
using Jscd.Actors.Measurement;
using Jscd.Scenarios;

namespace Jscd.Studies.Sweeps;

internal enum StopReason
{
    Interrupted,
    Frames,
    FrameErrors,
    Confidence,
}

/// <summary>Says when a point has enough frames. It sees them in order, so the answer does not depend on which ran when.</summary>
internal sealed class StopRule(RunDescription link, int? clipFrames = null)
{
    private const int UsualFrames = 100;
    private const int UsualFramesUnderAnotherRule = 10_000;

    private readonly int? _frameErrors = link.Scenario.Get(Keys.FrameErrors);
    private readonly double? _halfWidthDb = link.Scenario.Get(Keys.ConfidenceDb);
    private readonly int _minFrames = link.Scenario.Get(Keys.MinFrames);
    private readonly RunTotals _totals = new(link);
    private int _frames;
    private int _damagedFrames;

    public int MaxFrames { get; } = MostFramesOf(link, clipFrames);

    /// <summary>Null while more frames are wanted.</summary>
    public StopReason? Reason { get; private set; }

    public void Add(FrameScore frame)
    {
        _frames++;
        _damagedFrames += frame.Joint.IsIntact ? 0 : 1;

        // A set's mean is fair only when all its pictures have had the same number of turns.
        bool mayStop = _frames % (link.Input.Names?.Length ?? 1) == 0;
        if (mayStop && _damagedFrames >= _frameErrors)
        {
            Reason = StopReason.FrameErrors;
        }
        else if (IsKnownWellWith(frame) && mayStop)
        {
            Reason = StopReason.Confidence;
        }
        else if (_frames >= MaxFrames)
        {
            Reason = StopReason.Frames;
        }
    }

    private static int MostFramesOf(RunDescription link, int? clipFrames)
    {
        Scenario scenario = link.Scenario;
        int? wanted = scenario.Get(Keys.Frames);
        if (scenario.Get(Keys.InputPath) == Keys.BuiltInClip)
        {
            clipFrames = wanted ?? clipFrames;
        }

        bool hasOtherRule = scenario.Get(Keys.FrameErrors) is not null || scenario.Get(Keys.ConfidenceDb) is not null;
        if (link.Input.Names is { Length: var pictures })
        {
            return wanted ?? (pictures * (hasOtherRule ? Math.Max(1, UsualFramesUnderAnotherRule / pictures) : 1));
        }

        return ((int?[])[wanted, clipFrames]).Min() ?? (hasOtherRule ? UsualFramesUnderAnotherRule : UsualFrames);
    }

    private bool IsKnownWellWith(FrameScore frame)
    {
        if (_halfWidthDb is not { } limit)
        {
            return false;
        }

        _totals.Add(frame);
        return _frames >= _minFrames && _totals.IsPsnrKnownTo(limit);
    }
}
