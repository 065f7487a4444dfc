using Jscd.Actors.Timing;
using Jscd.Rtp.Receiving;

namespace Jscd.Actors.Sending.Budgets;

/// <summary>Tells a governor what the modelled link did, each thing no sooner than a real sender would learn of it.</summary>
/// <param name="governor">The run's.</param>
/// <param name="returnMs">The return path's delay.</param>
internal sealed class ModelledReports(Governor governor, double returnMs)
{
    private readonly PriorityQueue<Action, (double AtMs, double ArrivedMs, long Packet)> _news = new();
    private long _packets;

    /// <summary>Takes a frame that has ended.</summary>
    public void Add(Journey journey)
    {
        if (journey.Packets is not [var first, .. var resent])
        {
            return;
        }

        governor.Sent(first.SentAtMs, first.WireBytes);
        foreach (double arrivedMs in first.ArrivedMs)
        {
            long packet = _packets++;
            double heardMs = (Math.Ceiling(arrivedMs / Reporter.ArrivalsEveryMs) * Reporter.ArrivalsEveryMs) + returnMs;
            if (double.IsFinite(heardMs))
            {
                _news.Enqueue(() => governor.Heard(packet, arrivedMs, heardMs), (heardMs, arrivedMs, packet));
            }
        }

        foreach (PacketLog again in resent)
        {
            _news.Enqueue(() => governor.Resent(again.WireBytes.Sum()), (again.SentAtMs, 0, 0));
        }
    }

    public void TellUntil(double nowMs)
    {
        while (_news.TryPeek(out _, out (double AtMs, double, long) next) && next.AtMs <= nowMs)
        {
            _news.Dequeue()();
        }
    }
}
