using Jscd.Rtp;
using Jscd.Rtp.Control;
using Jscd.Rtp.Receiving;
using Jscd.Rtp.Sending;

namespace Jscd.Tests.RealPackets;

public sealed class InletTests
{
    private static readonly int Each = Streams.Payloads.Length;
    private static readonly StreamOrigin NearWrap = new(1, 65_530, uint.MaxValue - 8000);

    private readonly List<InboundFrame> _frames = [];

    private int[] Sizes => [.. _frames.Select(frame => frame.Haul.Payloads.Length)];

    [Theory]
    [InlineData(3600u)]
    [InlineData(0u)]
    public void Frames_come_whole_through_a_wrap_with_packets_doubled_and_out_of_order(uint ticksEach)
    {
        Timed[] sent = Streams.Foreign(8, NearWrap, ticksEach);
        Timed Held(Timed packet, int place) => place % Each == 2 ? packet with { AtMs = packet.AtMs + 45 } : packet;

        InletCounts counts = Play([.. sent.Select(Held), .. sent[..2]], new InletSettings { ReorderMs = 50 });

        Assert.Equal(8, _frames.Count);
        Assert.All(_frames, frame => Assert.Equal(Streams.Payloads, frame.Haul.Payloads));
        Assert.Equal((sent.Length, sent.Length, 2, 1), (counts.Expected, counts.InTime, counts.Duplicates, counts.Streams));
    }

    [Theory]
    [InlineData(3600u)]
    [InlineData(0u)]
    public void A_frame_of_which_nothing_came_is_still_counted(uint ticksEach)
    {
        Timed[] sent = Streams.Foreign(8, NearWrap, ticksEach);

        Play(sent.Where((_, place) => place / Each is not (3 or 4) && place != (6 * Each) - 1 && place != 6 * Each));

        Assert.Equal([Each, Each, Each, 0, 0, Each - 1, Each - 1, Each], Sizes);
        Assert.Equal((2 * Each) + 2, _frames.Sum(frame => frame.Lost));
    }

    [Fact]
    public void Our_sender_numbers_the_frames_and_tells_of_those_lost_at_either_end()
    {
        var sender = new OutboundStream(Streams.Settings, NearWrap with { Ssrc = Announcement.SsrcFor(5) });
        List<Timed> sent = [new(30, sender.Report(0, 0))];
        foreach (int frame in Enumerable.Range(0, 6))
        {
            byte[][] packets = [.. Streams.Payloads.Select((payload, place) => sender.Wrap(payload, place == Each - 1, 0))];
            sent.AddRange(frame is 1 or 2 or 3 ? packets.Select(packet => new Timed(31 + (40 * frame), packet)) : []);
            sender.Finish(frame);
        }

        InletCounts counts = Play([.. sent, new Timed(270, sender.Report(240, 240, isLast: true))]);

        Assert.Equal([0, Each, Each, Each, 0, 0], Sizes);
        Assert.Equal(Enumerable.Range(0, 6), _frames.Select(frame => frame.Number));
        Assert.Equal(80, _frames[2].DueMs, 0.01);
        Assert.Equal(6 * Each, counts.Expected);
    }

    [Theory]
    [InlineData(2u, 100, 5u)]
    [InlineData(1u, 65_530, 900_000_000u)]
    [InlineData(1u, 20_000, 4_000_000_000u)]
    public void A_restart_loses_no_frame(uint ssrc, ushort sequence, uint timestamp)
    {
        InletCounts counts = Play([
            .. Streams.Foreign(5, NearWrap),
            .. Streams.Foreign(12, new StreamOrigin(ssrc, sequence, timestamp), startMs: 200),
        ]);

        Assert.Equal(Enumerable.Repeat(Each, 17), Sizes);
        Assert.Equal((2, 0), (counts.Streams, _frames[5].Number));
    }

    [Fact]
    public void A_second_sender_does_not_take_over_from_one_that_goes_on()
    {
        InletCounts counts = Play([.. Streams.Foreign(40, NearWrap), .. Streams.Foreign(20, new StreamOrigin(2, 0, 0), startMs: 100)]);

        Assert.Equal((40, 1, 20 * Each), (_frames.Count, counts.Streams, counts.Strays));
    }

    [Fact]
    public void The_deadline_ends_the_wait_for_a_packet()
    {
        Timed[] sent = Streams.Foreign(6, NearWrap);
        sent[Each + 1] = sent[Each + 1] with { AtMs = 150 };

        InletCounts counts = Play(sent, new InletSettings { ReorderMs = 500, DeadlineMs = 70 });

        Assert.Equal((Each - 1, true, 1), (Sizes[1], _frames[1].IsCutOff, counts.Late));
        Assert.Equal(110, _frames[1].ReleasedMs, 0.1);
    }

    [Fact]
    public void A_frame_that_never_ends_stops_growing()
    {
        byte[] filler = [.. Streams.Payloads[1], .. new byte[60_000]];
        byte[] At(int offset) => [.. filler[..6], (byte)(offset >> 8), (byte)offset, .. filler[8..]];
        Timed[] sent =
        [
            .. Streams.Foreign(
                [
                    [Streams.Payloads[0], .. Enumerable.Range(200, 700).Select(At)],
                ],
                NearWrap
            ),
        ];
        InletCounts counts = Play(sent);
        Assert.InRange(Assert.Single(Sizes), 500, 600);
        Assert.Equal(sent.Length, Sizes[0] + counts.Oversized);
    }

    [Fact]
    public void Ten_thousand_frames_among_junk_take_flat_memory_and_every_datagram_is_counted()
    {
        var random = new Random(1);
        int frames = 0;
        List<long> heap = [];
        void Count(InboundFrame frame)
        {
            heap.AddRange(++frames is 2000 or 9900 ? [GC.GetTotalMemory(forceFullCollection: true)] : []);
        }

        Timed Junk(Timed packet)
        {
            byte[] noise = new byte[random.Next(200)];
            random.NextBytes(noise);
            var stranger = new RtpHeader(96, false, (ushort)random.Next(), (uint)random.Next(), (uint)random.Next(1, 500));
            return packet with
            {
                Bytes = random.Next(3) switch
                {
                    0 => noise,
                    1 => stranger.With(Streams.Payloads[random.Next(Each)]),
                    _ => packet.Bytes[..16],
                },
            };
        }

        var inlet = new Inlet(new InletSettings { Asks = true }, Count);
        IEnumerable<Timed> sent = Streams.Foreign(Enumerable.Repeat(Streams.Payloads, 10_000), NearWrap);
        inlet.Play(
            sent.SelectMany(
                (packet, place) =>
                    place < 50 ? [packet]
                    : place % 23 == 0 ? [Junk(packet)]
                    : (Timed[])[packet, Junk(packet)]
            )
        );

        InletCounts counts = inlet.Counts;
        Assert.Equal((10_000, 1), (frames, counts.Streams));
        Assert.InRange(heap[1] - heap[0], long.MinValue, 2_000_000);
        Assert.Equal(
            counts.Datagrams,
            counts.InTime
                + counts.Late
                + counts.Resent
                + counts.Duplicates
                + counts.Strays
                + counts.Oversized
                + counts.Malformed
                + counts.Control
        );
    }

    private InletCounts Play(IEnumerable<Timed> datagrams, InletSettings? settings = null)
    {
        var inlet = new Inlet(settings ?? new InletSettings(), _frames.Add);
        inlet.Play(datagrams.OrderBy(datagram => datagram.AtMs));
        return inlet.Counts;
    }
}
