using Jscd.Actors.Timing;
using Jscd.Channels.Link;

namespace Jscd.Tests.Channels;

public class LinkTests
{
    [Fact]
    public void A_trace_shares_chances_loses_unused_bytes_and_repeats()
    {
        var link = new Bottleneck(new LinkSettings(100, Trace: new DeliveryTrace("2\n2\n5\n10", "trace")));
        (double NowMs, int Bytes)[] packets = [(0, 1000), (0, 2000), (0, 9), (6, 1504), (10, 1), (20, 1505), (35.5, 1)];
        Assert.Equal([2, 2, 5, 10, 12, 22, 40], packets.Select(packet => link.Send(packet.NowMs, packet.Bytes)!.Value));
    }

    [Fact]
    public void A_full_queue_drops_the_tail_and_takes_packets_again_as_it_drains()
    {
        var link = new Bottleneck(new LinkSettings(100, BitsPerMs: 800, QueuePackets: 2));
        Assert.Equal([1, 2, null, 3, null], new[] { 0, 0, 0, 1, 1.5 }.Select(nowMs => link.Send(nowMs, 100)));
    }

    [Fact]
    public void Duplicates_jitter_and_reordering_come_at_their_rates_and_a_cut_off_loses_the_slowest()
    {
        LinkCrossing Cross(LinkSettings link, double cutOffMs = double.PositiveInfinity) =>
            new PacketPath(link, 1).Cross(0, [.. Enumerable.Repeat(100, 10_000)], new bool[10_000], new CrossingTimes(7, 47, cutOffMs));
        var plain = new LinkSettings(100, DelayMs: 10);
        Assert.Equal(Enumerable.Range(0, 10_000), Cross(plain).Arrivals);
        Assert.Equal(17, Cross(plain).EndMs);
        Assert.Equal(12_000, Cross(plain with { Duplicate = 0.2 }).Arrivals.Length, 150.0);
        Assert.Equal(3000, Cross(plain with { Reorder = 0.3 }, cutOffMs: 8).Arrivals.Length, 150.0);
        var jittered = Cross(plain with { JitterMs = 4 }, cutOffMs: 19);
        Assert.Equal(2500, jittered.Counts.TooLate, 150.0);
        Assert.NotEqual(jittered.Arrivals.Order(), jittered.Arrivals);
    }

    [Fact]
    public void A_younger_frame_gets_the_gaps_that_older_ones_leave()
    {
        var random = new Random(1);
        var (timeline, busy) = (new Timeline(), new bool[4000]);
        for (var job = 0; job < 300; job++)
        {
            var (ready, work) = (random.Next(1500), random.Next(1, 9));
            var ticks = Enumerable.Range(ready, 2000).Where(tick => !busy[tick]).Take(work).ToList();
            ticks.ForEach(tick => busy[tick] = true);
            Assert.Equal(ticks[^1] + 1, timeline.Book("stage", ready, work));
        }
    }
}
