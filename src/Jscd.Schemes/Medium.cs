using Jscd.Channels;
using Jscd.Channels.Link;
using Jscd.Core;
using Jscd.Schemes.Messages;
using MessagePack;

namespace Jscd.Schemes;

/// <summary>When a frame is sent, how long its receiver can wait for it, and any values that replace the channel's own.</summary>
[MessagePackObject(AllowPrivate = true)]
internal sealed record Passage(
    [property: Key(0)] double SentAtMs = 0,
    [property: Key(1)] double CutOffMs = double.PositiveInfinity,
    [property: Key(2)] double? EbN0Db = null,
    [property: Key(3)] double? Loss = null
);

/// <summary>What a receiver gets, and beside that, for the clock and the meter, how it came.</summary>
internal sealed record Carried(Reception Reception, double QueuedMs, double EndMs, LinkCounts Counts);

/// <summary>The channel and the link. Each receiver has a link of its own, and both meet the same noise and losses.</summary>
/// <param name="channel">Gives the packet loss.</param>
/// <param name="noise">Carries the symbols of a scheme that sends bits.</param>
/// <param name="link">Gives the timing.</param>
internal sealed class Medium(ChannelSettings channel, IChannel noise, LinkSettings link)
{
    private readonly PacketPath[] _paths = [.. Enum.GetValues<Receiver>().Select(_ => new PacketPath(link, channel.Seed))];

    public Carried Carry(Transmission sent, Passage passage)
    {
        ChannelSettings now = channel.With(passage.EbN0Db, passage.Loss);
        int symbols = 8 * link.PacketBytes;
        int SymbolsIn(int packet) => Math.Min(symbols, sent.Bits.Length - (packet * symbols));
        int[] sizes = sent.Packets is { } train
            ? Array.ConvertAll(train.Packets, packet => packet.Length)
            : [.. Enumerable.Range(0, (sent.Bits.Length + symbols - 1) / symbols).Select(packet => (SymbolsIn(packet) + 7) / 8)];
        bool[] isLost = new bool[sizes.Length];
        var random = SplitMix.For(channel.Seed, "loss", sent.Key.Frame);
        now.Loss?.Draw(ref random, isLost, sent.Packets?.GroupLength ?? sizes.Length);
        LinkCrossing crossing = _paths[(int)sent.Key.Receiver].Cross(sent.Key.Frame, sizes, isLost, passage.SentAtMs, passage.CutOffMs);

        var reception = new Reception(sent.Key, [], null, sent.IdealHeaders, sent.Oracle);
        if (sent.Packets is { Packets: var packets })
        {
            reception = reception with { Packets = Array.ConvertAll(crossing.Arrivals, packet => packets[packet]) };
        }
        else
        {
            IChannel noiseNow = now.Snr == channel.Snr ? noise : now.Create();
            float[] llrs = GC.AllocateUninitializedArray<float>(sent.Bits.Length);
            noiseNow.Transmit(sent.Key.Frame, sent.Bits, llrs);
            foreach (int packet in Enumerable.Range(0, sizes.Length).Except(crossing.Arrivals))
            {
                llrs.AsSpan(packet * symbols, SymbolsIn(packet)).Clear();
            }

            reception = reception with { Llrs = llrs, Gains = noiseNow.KnownGains(sent.Key.Frame, llrs.Length) };
        }

        return new Carried(reception, crossing.QueuedMs, crossing.EndMs, crossing.Counts);
    }
}
