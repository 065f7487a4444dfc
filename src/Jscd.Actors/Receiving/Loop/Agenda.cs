namespace Jscd.Actors.Receiving.Loop;

/// <summary>What is to happen to one frame, in the order of time. Ties keep the order in which they were added.</summary>
internal sealed class Agenda
{
    private readonly PriorityQueue<Action, (double TimeMs, long Number)> _events = new();
    private long _added;

    public double NowMs { get; private set; }

    public double? NextMs => _events.TryPeek(out _, out (double TimeMs, long) next) ? next.TimeMs : null;

    public void At(double timeMs, Action happen) => _events.Enqueue(happen, (timeMs, _added++));

    /// <param name="wallMs">On the real clock, the time that it has become.</param>
    public void RunNext(double wallMs = 0)
    {
        NowMs = Math.Max(NowMs, Math.Max(wallMs, NextMs!.Value));
        _events.Dequeue()();
    }
}
