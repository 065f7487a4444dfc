using Jscd.Actors.Measurement;
using Jscd.Actors.Scenarios;
using MathNet.Numerics.Statistics;

namespace Jscd.Actors.Sweeps;

internal enum StopReason
{
    Interrupted,
    Frames,
    FrameErrors,
    Confidence,
}

/// <summary>Says when a point has enough frames. It sees them in order, so the answer does not depend on which ran when.</summary>
internal sealed class StopRule(Scenario scenario, int? clipFrames = null)
{
    private const int UsualFrames = 100;
    private const int UsualFramesUnderAnotherRule = 10_000;

    private readonly int? _frameErrors = scenario.Get(Keys.FrameErrors);
    private readonly double? _halfWidthDb = scenario.Get(Keys.ConfidenceDb);
    private readonly int _minFrames = scenario.Get(Keys.MinFrames);
    private readonly RunningStatistics _joint = new(),
        _separate = new();
    private int _damagedFrames;

    public int MaxFrames { get; } =
        ((int?[])[scenario.Get(Keys.Frames), clipFrames]).Min()
        ?? (scenario.Get(Keys.FrameErrors) is null && scenario.Get(Keys.ConfidenceDb) is null ? UsualFrames : UsualFramesUnderAnotherRule);

    /// <summary>Null while more frames are wanted.</summary>
    public StopReason? Reason { get; private set; }

    public void Add(FrameScore frame)
    {
        _damagedFrames += frame.Joint.IsIntact ? 0 : 1;
        _joint.Push(frame.Joint.Fidelity!.PsnrDb);
        _separate.Push(frame.Separate?.Fidelity!.PsnrDb ?? 0);
        bool IsNarrow(RunningStatistics psnrs) => _halfWidthDb is { } limit && Confidence.HalfWidth(psnrs) <= limit;
        Reason =
            _damagedFrames >= _frameErrors ? StopReason.FrameErrors
            : _joint.Count >= _minFrames && IsNarrow(_joint) && IsNarrow(_separate) ? StopReason.Confidence
            : _joint.Count >= MaxFrames ? StopReason.Frames
            : null;
    }
}
