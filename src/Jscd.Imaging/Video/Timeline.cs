namespace Jscd.Imaging.Video;

/// <summary>When a frame is due, counted from the first, and when the next is, if there is one.</summary>
internal readonly record struct FrameTime(double DueMs, double? NextDueMs);

/// <summary>Turns a clip's timestamps, in the order of showing, into times that start at 0 and never fall.</summary>
/// <param name="stated">The rate that the clip states.</param>
/// <param name="notice">Told once if a timestamp cannot be used.</param>
internal sealed class Timeline(FrameRate stated, Action<string> notice)
{
    private int _frame;
    private double? _originMs;
    private double _lastMs;
    private bool _hasMended;

    /// <summary>Whether every frame so far has kept to the stated rate.</summary>
    public bool IsEven { get; private set; } = true;

    /// <summary>The rate that would put the latest frame at its own time.</summary>
    public FrameRate MeanRate => IsEven || _lastMs <= 0 ? stated : FrameRate.Of(Math.Max(1e-6, 1000 * (_frame - 1) / _lastMs));

    /// <param name="stampMs">The next frame's timestamp, or null if it has none.</param>
    /// <param name="tickMs">The step in which the container counts time.</param>
    public double Add(double? stampMs, double tickMs)
    {
        double intervalMs = stated.DueMs(1);
        double dueMs = _frame == 0 ? 0 : _lastMs + intervalMs;

        // Containers round to milliseconds or so. A clip of 30 frames a second is not uneven for having them at 33 and 67.
        double slackMs = Math.Min(Math.Clamp(tickMs, 1, 2), intervalMs / 4);
        if (stampMs - _originMs is { } ownMs && ownMs >= _lastMs - slackMs)
        {
            dueMs = Math.Max(_lastMs, ownMs);
        }
        else
        {
            if (_originMs is not null && !_hasMended)
            {
                _hasMended = true;
                notice($"the timestamp of frame {_frame} is missing or goes back, so such frames follow the one before at the stated rate");
            }

            _originMs = stampMs - dueMs ?? _originMs;
        }

        bool isOnGrid = Math.Abs(dueMs - stated.DueMs(_frame)) <= slackMs;
        IsEven &= isOnGrid;
        _lastMs = IsEven ? stated.DueMs(_frame) : dueMs;
        _frame++;
        return _lastMs;
    }
}
