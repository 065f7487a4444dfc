using Jscd.Channels;
using Jscd.Channels.Link;
using Jscd.Channels.Loss;
using Jscd.Schemes.Messages;
using MessagePack;

namespace Jscd.Schemes;

/// <summary>When a frame is sent, how long its receiver can wait for it, and any values that replace the channel's own.</summary>
[MessagePackObject(AllowPrivate = true)]
internal sealed record Passage(
    [property: Key(0)] double SentAtMs = 0,
    [property: Key(1)] double CutOffMs = double.PositiveInfinity,
    [property: Key(2)] double? EbN0Db = null,
    [property: Key(3)] double? Loss = null,
    [property: Key(4)] double FrameIntervalMs = 0
);

/// <summary>What a receiver gets, and beside that, for the clock and the meter, how it came.</summary>
internal sealed record Carried(Reception Reception, double QueuedMs, double EndMs, LinkCounts Counts);

/// <summary>All that one receiver's link carries over from a frame to the next.</summary>
internal sealed record MediumState(PathState Path, LossState Loss);

/// <summary>The channel and the link. Each receiver has a link of its own, and both meet the same noise and losses.</summary>
/// <param name="channel">Gives the packet loss.</param>
/// <param name="noise">Carries the symbols of a scheme that sends bits.</param>
/// <param name="link">Gives the timing.</param>
internal sealed class Medium(ChannelSettings channel, IChannel noise, LinkSettings link)
{
    private readonly PacketPath[] _paths = [.. Enum.GetValues<Receiver>().Select(_ => new PacketPath(link, channel.Seed))];
    private readonly LossProcess[] _losses = [.. Enum.GetValues<Receiver>().Select(_ => new LossProcess(channel.Seed))];

    public Carried Carry(Transmission sent, Passage passage)
    {
        ChannelSettings now = channel.With(passage.EbN0Db, passage.Loss);
        var symbolPackets = new SymbolPackets(sent.Bits.Length, link.PacketBytes, link.Interleaves);
        int[] sizes = sent.Packets is { } train ? Array.ConvertAll(train.Packets, packet => packet.Length) : symbolPackets.SizesInBytes();
        (int frame, Receiver receiver) = sent.Key;
        bool[] isHit = _losses[(int)receiver].Draw(now.Loss, frame, sizes.Length, sent.Packets?.GroupLength ?? sizes.Length);
        var times = new CrossingTimes(passage.SentAtMs, passage.SentAtMs + passage.FrameIntervalMs, passage.CutOffMs);
        LinkCrossing crossing = _paths[(int)receiver].Cross(frame, sizes, isHit, times);

        var reception = new Reception(sent.Key, [], null, sent.IdealHeaders, sent.Oracle);
        if (sent.Packets is { Packets: var packets })
        {
            reception = reception with { Packets = Array.ConvertAll(crossing.Arrivals, packet => packets[packet]) };
        }
        else
        {
            IChannel noiseNow = now.Snr == channel.Snr ? noise : now.Create();
            float[] llrs = GC.AllocateUninitializedArray<float>(sent.Bits.Length);
            noiseNow.Transmit(frame, sent.Bits, llrs);
            symbolPackets.Erase(Enumerable.Range(0, sizes.Length).Except(crossing.Arrivals), llrs);
            reception = reception with { Llrs = llrs, Gains = noiseNow.KnownGains(frame, llrs.Length) };
        }

        return new Carried(reception, crossing.QueuedMs, crossing.EndMs, crossing.Counts);
    }

    public MediumState StateOf(Receiver receiver) => new(_paths[(int)receiver].State, _losses[(int)receiver].State);

    public void Restore(Receiver receiver, MediumState state) => (_paths[(int)receiver].State, _losses[(int)receiver].State) = state;
}
