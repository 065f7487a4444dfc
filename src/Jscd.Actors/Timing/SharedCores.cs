namespace Jscd.Actors.Timing;

/// <summary>How many cores are busy from a time on, until the next entry's.</summary>
internal readonly record struct CoreLoad(double FromMs, double Load);

/// <summary>How busy a machine's cores are over virtual time. Work that is booked later gets what earlier work leaves.</summary>
/// <param name="cores">Need not be whole, since cores that are all busy slow each other down.</param>
/// <param name="sofar">Null if they are idle.</param>
internal sealed class SharedCores(double cores, CoreLoad[]? sofar = null)
{
    private static readonly CoreLoad Idle = new(double.NegativeInfinity, 0);

    // The last load is always 0.
    private readonly List<CoreLoad> _loads = [.. sofar ?? [Idle]];

    public CoreLoad[] Loads => [.. _loads];

    /// <summary>The same loads, without those that are over by some time.</summary>
    public static CoreLoad[] Since(double timeMs, CoreLoad[] loads) =>
        [Idle, .. loads[Math.Max(1, Array.FindLastIndex(loads, entry => entry.FromMs <= timeMs))..]];

    /// <summary>Does work on at most one core, until it is done or the time is over.</summary>
    /// <returns>When it stopped.</returns>
    public double Spend(double fromMs, double untilMs, ref double workMs)
    {
        double nowMs = fromMs;
        for (int span = SplitAt(fromMs); workMs > 0 && nowMs < untilMs; span++)
        {
            double spanEndMs = Math.Min(untilMs, span + 1 < _loads.Count ? _loads[span + 1].FromMs : double.PositiveInfinity);
            double speed = Math.Clamp(cores - _loads[span].Load, 0, 1);
            double doneMs = nowMs + (workMs / speed);
            double endMs = Math.Min(doneMs, spanEndMs);
            workMs = doneMs <= spanEndMs ? 0 : workMs - (speed * (endMs - nowMs));
            if (endMs > nowMs)
            {
                SplitAt(endMs);
                _loads[span] = new CoreLoad(nowMs, _loads[span].Load + speed);
            }

            nowMs = endMs;
        }

        return nowMs;
    }

    private int SplitAt(double timeMs)
    {
        int span = _loads.FindLastIndex(entry => entry.FromMs <= timeMs);
        if (_loads[span].FromMs < timeMs)
        {
            _loads.Insert(span + 1, new CoreLoad(timeMs, _loads[span].Load));
            span++;
        }

        return span;
    }
}
