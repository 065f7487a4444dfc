namespace Jscd.Actors.Receiving.Loop;

/// <summary>One leg's transmitter on the real clock, which all of a receiver's frames share.</summary>
/// <remarks>It serves the oldest frame first, and lets a younger one have the gaps, as the virtual clock does.</remarks>
internal sealed class SharedWire
{
    private readonly PriorityQueue<Message, (int Frame, long Number)> _waiting = new();
    private double _nowMs;
    private long _added;

    /// <summary>When the message in hand will be out, unless an older frame's comes first.</summary>
    public double? NextMs => _waiting.TryPeek(out Message? first, out _) ? _nowMs + first.LeftMs : null;

    /// <summary>Calls back with the time at which the last bit went out.</summary>
    public void Send(int frame, double nowMs, double transmitMs, Action<double> sent)
    {
        AdvanceTo(nowMs);
        _waiting.Enqueue(new Message(sent) { LeftMs = transmitMs }, (frame, _added++));
        AdvanceTo(_nowMs);
    }

    public void AdvanceTo(double timeMs)
    {
        while (NextMs is { } outAtMs && outAtMs <= timeMs)
        {
            _nowMs = outAtMs;
            _waiting.Dequeue().Sent(outAtMs);
        }

        if (timeMs > _nowMs && _waiting.TryPeek(out Message? first, out _))
        {
            first.LeftMs -= timeMs - _nowMs;
        }

        _nowMs = Math.Max(_nowMs, timeMs);
    }

    private sealed record Message(Action<double> Sent)
    {
        public double LeftMs { get; set; }
    }
}
