using Jscd.Channels;
using Jscd.Channels.Fading;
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
    [property: Key(4)] double FrameIntervalMs = 0,
    [property: Key(5)] int Round = 0,
    [property: Key(6)] double SinceDueMs = 0,
    [property: Key(7)] double? UnevenDueMs = null,
    [property: Key(8)] int? LostPackets = null
)
{
    /// <summary>
    /// A frame meets the fading of the time that it is due, and a later round that of <see cref="SinceDueMs"/> after. The time of
    /// sending would not do: it differs between the receivers, and with where the work is placed.
    /// </summary>
    public Airing AiringOf(int frame) => new(frame, (UnevenDueMs ?? (frame * FrameIntervalMs)) + SinceDueMs, Round);
}

/// <summary>What a receiver gets, and beside that, for the clock and the meter, how it came.</summary>
internal sealed record Carried(Reception Reception, double QueuedMs, double EndMs, LinkCounts Counts)
{
    /// <inheritdoc cref="LinkCrossing.Delivered"/>
    public IReadOnlyList<PacketArrival> Delivered { get; init; } = [];
}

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
    private readonly IFading? _fading = channel.CreateFading();

    public Carried Carry(Transmission sent, Passage passage)
    {
        ChannelSettings now = channel.With(passage.EbN0Db, passage.Loss).Losing(passage.LostPackets);
        var symbolPackets = new SymbolPackets(sent.Bits.Length, link.PacketBytes, link.Interleaves, channel.Modulation.Bits);
        int[] sizes = sent.Packets is { } train ? Array.ConvertAll(train.Packets, packet => packet.Length) : symbolPackets.SizesInBytes();
        Airing airing = passage.AiringOf(sent.Key.Frame);
        LinkCrossing crossing = Cross(sent, sizes, now.Loss, passage);

        var reception = new Reception(sent.Key, [], null, sent.IdealHeaders, sent.Oracle);
        LinkCounts counts = crossing.Counts;
        if (sent.Packets is { Packets: var packets })
        {
            reception = reception with
            {
                Packets = Array.ConvertAll(crossing.Arrivals, packet => packets[packet]),
                Missing = [.. Enumerable.Range(0, packets.Length).Except(crossing.Arrivals)],
            };
        }
        else
        {
            IChannel noiseNow = now.Snr == channel.Snr ? noise : now.Create();
            float[] llrs = GC.AllocateUninitializedArray<float>(sent.Bits.Length);
            noiseNow.TransmitFrame(airing, sent.Bits, llrs);
            symbolPackets.Erase(Enumerable.Range(0, sizes.Length).Except(crossing.Arrivals), llrs);
            MetGains? gains = _fading is null ? null : new MetGains(_fading, airing, channel.Modulation.SymbolsFor(llrs.Length));
            float[]? knownGains = channel.HasStateInformation ? gains?.OfBits(llrs.Length, channel.Modulation.Bits) : null;
            reception = reception with { Llrs = llrs, Gains = knownGains };
            if (channel is { Loss: null, Substitute: null })
            {
                counts = counts with { MetEsN0Db = now.Snr.EsN0Db + (gains?.MeanPowerDb() ?? 0) };
            }
        }

        return new Carried(reception, crossing.QueuedMs, crossing.EndMs, counts) { Delivered = crossing.Delivered };
    }

    public MediumState StateOf(Receiver receiver) => new(_paths[(int)receiver].State, _losses[(int)receiver].State);

    public void Restore(Receiver receiver, MediumState state) => (_paths[(int)receiver].State, _losses[(int)receiver].State) = state;

    private LinkCrossing Cross(Transmission sent, int[] sizes, IPacketLoss? loss, Passage passage)
    {
        (int frame, Receiver receiver) = sent.Key;
        PacketPath path = _paths[(int)receiver];
        LossProcess losses = _losses[(int)receiver];
        var times = new CrossingTimes(passage.SentAtMs, passage.SentAtMs + passage.FrameIntervalMs, passage.CutOffMs);
        Airing airing = passage.AiringOf(frame);
        return passage.Round == 0
            ? path.Cross(frame, sizes, losses.Draw(loss, frame, sizes.Length, sent.Packets?.GroupLength ?? sizes.Length), times)
            : path.CrossAgain(airing, sizes, losses.DrawAgain(loss, airing, sizes.Length), times);
    }
}
