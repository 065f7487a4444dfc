using Jscd.Channels.Link;
using Jscd.Channels.Loss;
using MathNet.Numerics.Statistics;

namespace Jscd.Tests.Channels;

public class PacketPathTests
{
    private static readonly LinkSettings Paced = new(100, BitsPerMs: 800, DelayMs: 10);

    [Fact]
    public void As_in_netem_a_lost_packets_duplicate_survives()
    {
        var crossing = Cross(new LinkSettings(100, Duplicate: 0.3), 10_000, lost: _ => true);
        Assert.Equal(3000, crossing.Arrivals.Length, 150.0);
        Assert.Equal(crossing.Arrivals.Distinct().Count(), 10_000 - crossing.Counts.Lost);
    }

    [Fact]
    public void As_in_netem_jitter_reorders_nothing_under_a_rate_or_a_trace()
    {
        var traced = new LinkSettings(100, Trace: new DeliveryTrace("1", "trace"), DelayMs: 10);
        Assert.All([Paced, traced], link =>
        {
            var crossing = Cross(link with { JitterMs = 9 }, 200);
            Assert.Equal(Enumerable.Range(0, 200), crossing.Arrivals);
            Assert.True(crossing.EndMs > Cross(link, 200).EndMs);
        });
    }

    [Fact]
    public void Overhead_is_charged_against_a_rate_and_a_trace_adds_its_tunnels_header()
    {
        Assert.Equal(10 + (50 * 1.28), Cross(Paced with { OverheadBytes = 28 }, 50).EndMs, 1e-9);

        // One chance a millisecond carries 1504 bytes, and mm-link takes a UDP payload of 100 as 132.
        var traced = new LinkSettings(100, Trace: new DeliveryTrace("1", "trace"), OverheadBytes: 28);
        Assert.Equal(132, Cross(traced, 1504).EndMs);
        Assert.Equal(100, Cross(traced with { OverheadBytes = 0 }, 1504).EndMs);
    }

    [Fact]
    public void A_receiver_cannot_know_when_a_lost_last_packet_would_have_come()
    {
        Assert.Equal(15, Cross(Paced, 5).EndMs);
        Assert.Equal(15, Cross(Paced, 5, lost: packet => packet == 2).EndMs);
        Assert.Equal(40 + 10, Cross(Paced, 5, lost: packet => packet == 4).EndMs);
        Assert.Equal(40 + 10, Cross(Paced, 5, lost: _ => true).EndMs);
        Assert.Equal(40 + 10, Cross(Paced with { QueuePackets = 3 }, 5).EndMs);
        Assert.Equal(14 + 3, Cross(Paced with { TimeOutMs = 3 }, 5, lost: packet => packet == 4).EndMs);
    }

    [Fact]
    public void A_receiver_waits_out_the_jitter_for_a_gap_but_not_for_a_duplicate()
    {
        var jittery = new LinkSettings(100, DelayMs: 10, JitterMs: 4);
        Assert.InRange(Cross(jittery, 50, lost: packet => packet == 3).EndMs, 14, 22);
        Assert.Equal(10 + 9, Cross(Paced with { Duplicate = 1 }, 5).EndMs);
    }

    [Fact]
    public void A_time_out_gives_up_the_packets_behind_an_outage()
    {
        var stalling = new LinkSettings(100, Trace: new DeliveryTrace("1\n300", "trace"));
        Assert.Equal((300, 0), (Cross(stalling, 20).EndMs, Cross(stalling, 20).Counts.TooLate));
        var impatient = Cross(stalling with { TimeOutMs = 20 }, 20);
        Assert.Equal((21, 5), (impatient.EndMs, impatient.Counts.TooLate));
    }

    [Theory]
    [InlineData(1, 3, true)]
    [InlineData(800, 100, true)]
    [InlineData(801, 100, true)]
    [InlineData(29_999, 13, true)]
    [InlineData(29_999, 13, false)]
    public void Each_symbol_is_in_just_one_packet(int symbols, int packetBytes, bool interleaves)
    {
        var packets = new SymbolPackets(symbols, packetBytes, interleaves);
        var erased = Enumerable.Range(0, packets.Count).Select(packet => Erased(packets, symbols, packet)).ToArray();
        Assert.Equal(Enumerable.Range(0, symbols), erased.SelectMany(some => some).Order());
        Assert.Equal(packets.SizesInBytes(), erased.Select(some => (some.Length + 7) / 8));
    }

    [Fact]
    public void A_burst_of_interleaved_packets_takes_an_even_share_of_each_codeword_and_no_run_of_symbols()
    {
        const int Symbols = 80 * 3648;
        var erased = Erased(new SymbolPackets(Symbols, 100, interleaves: true), Symbols, [.. Enumerable.Range(40, 20)]);
        Assert.All(erased.CountBy(symbol => symbol / 3648), word => Assert.Equal(20 * 800 / 80, word.Value, 5.0));

        // Two may meet where the last packet drops out of the deal.
        Assert.InRange(erased.Zip(erased.Skip(1)).Count(pair => pair.Second - pair.First < 5), 0, 1);
    }

    [Fact]
    public void A_chain_runs_on_across_frames_and_gives_a_frame_the_same_losses_in_any_order()
    {
        var chain = new GilbertElliott(0.0005, 0.002, 1, 0);
        var inTurn = new LossProcess(1);
        var frames = Enumerable.Range(0, 60_000).Select(frame => inTurn.Draw(chain, frame, 32, 32)).ToArray();
        var lost = frames.SelectMany(frame => frame).ToArray();
        var bursts = lost.Where((isLost, i) => isLost && (i == 0 || !lost[i - 1])).Count();
        Assert.Equal(500, (double)lost.Count(isLost => isLost) / bursts, 50.0);
        var skipping = new LossProcess(1);
        Assert.All([900, 3, 4, 2500, 2499, 7000], frame => Assert.Equal(frames[frame], skipping.Draw(chain, frame, 32, 32)));
    }

    [Fact]
    public void The_spread_of_the_bad_share_is_that_of_many_runs()
    {
        var chain = new GilbertElliott(0.002, 0.01, 1, 0);
        double Share(int seed) => new LossProcess((ulong)seed).Draw(chain, 0, 300, 300).Count(lost => lost) / 300.0;
        Assert.Equal(Enumerable.Range(0, 4000).Select(Share).StandardDeviation(), chain.BadShareDeviation(300), 0.01);
    }

    private static LinkCrossing Cross(LinkSettings link, int packets, Func<int, bool>? lost = null) =>
        new PacketPath(link, 1).Cross(
            0,
            [.. Enumerable.Repeat(100, packets)],
            [.. Enumerable.Range(0, packets).Select(lost ?? (_ => false))],
            new CrossingTimes(0, 40, double.PositiveInfinity)
        );

    private static int[] Erased(SymbolPackets packets, int symbols, params int[] lost)
    {
        var llrs = Enumerable.Repeat(1f, symbols).ToArray();
        packets.Erase(lost, llrs);
        return [.. Enumerable.Range(0, symbols).Where(symbol => llrs[symbol] == 0)];
    }
}
