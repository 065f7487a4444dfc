namespace Jscd.Actors.Timing;

/// <summary>How many frames may be in flight, since stages that share cores can make a frame late with no queue at all.</summary>
/// <remarks>There is no limit until a frame is late. It then falls below that frame's crowd, and rises again by one at a time.</remarks>
internal sealed class CrowdLimit
{
    // The frames in time after which one more is tried, whatever the forecast. Each try that fails doubles that.
    private const int LeastPatience = 8;
    private const int MostPatience = 64;
    private const double SafeShareOfDeadline = 0.9;

    private int _patience = LeastPatience;
    private int _inTime;
    private bool _isOnTrial;

    /// <summary>Null is no limit.</summary>
    public int? Most { get; private set; }

    /// <param name="crowd">The frames in flight as the late one got in, with itself.</param>
    public void CountLate(int crowd)
    {
        _patience = _isOnTrial ? Math.Min(2 * _patience, MostPatience) : LeastPatience;
        Change(Math.Max(1, Math.Min(crowd, Most ?? crowd) - 1), isOnTrial: false);
    }

    /// <param name="crowd">The frames in flight as this one got in, with itself.</param>
    /// <param name="stagesMs">Its time at the stages, with its waits for them.</param>
    /// <param name="allowedMs">What its deadline left for that.</param>
    /// <returns>Whether the limit has changed.</returns>
    public bool CountInTime(int crowd, double stagesMs, double allowedMs)
    {
        if (Most is not { } most)
        {
            return false;
        }

        // By Little's law, a frame's stay grows at most in proportion to the crowd.
        bool hasRoom = crowd >= most && _inTime > 0 && stagesMs * (most + 1) / most < SafeShareOfDeadline * allowedMs;
        if (++_inTime < _patience && !hasRoom)
        {
            return false;
        }

        _patience = _isOnTrial ? LeastPatience : _patience;
        Change(most + 1, isOnTrial: true);
        return true;
    }

    private void Change(int most, bool isOnTrial)
    {
        Most = most;
        _inTime = 0;
        _isOnTrial = isOnTrial;
    }
}
