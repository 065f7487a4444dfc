namespace Jscd.Actors.Timing;

/// <summary>How busy a machine's cores are over virtual time. Work that is booked later gets what earlier work leaves.</summary>
/// <param name="cores">Need not be whole, since cores that are all busy slow each other down.</param>
internal sealed class SharedCores(double cores)
{
    // Each load holds until the next entry's time. The last is always 0.
    private readonly List<(double FromMs, double Load)> _loads = [(double.NegativeInfinity, 0)];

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
                _loads[span] = (nowMs, _loads[span].Load + speed);
            }

            nowMs = endMs;
        }

        return nowMs;
    }

    public void ForgetBefore(double timeMs) => _loads.RemoveRange(1, Math.Max(0, SplitAt(timeMs) - 1));

    private int SplitAt(double timeMs)
    {
        int span = _loads.FindLastIndex(entry => entry.FromMs <= timeMs);
        if (_loads[span].FromMs < timeMs)
        {
            _loads.Insert(span + 1, (timeMs, _loads[span].Load));
            span++;
        }

        return span;
    }
}
