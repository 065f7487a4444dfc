using Jscd.Channels;
using Jscd.Core;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes;

/// <summary>Does to a transmission what the channel does. That depends on the frame and not on the receiver, so both meet the same.</summary>
/// <param name="channel">Gives the packet loss.</param>
/// <param name="noise">Carries the symbols of a scheme that sends bits.</param>
/// <param name="packetBytes">Where packets are lost, a scheme that sends bits has them cut into packets of this size.</param>
internal sealed class Medium(ChannelSettings channel, IChannel noise, int packetBytes)
{
    public Reception Carry(Transmission sent)
    {
        if (sent.Packets is { } train)
        {
            bool[] isLost = Losses(sent.Key.Frame, train.Packets.Length, train.GroupLength);
            return new Reception(sent.Key, [], null, sent.IdealHeaders, sent.Oracle, [.. train.Packets.Where((_, packet) => !isLost[packet])]);
        }

        float[] llrs = GC.AllocateUninitializedArray<float>(sent.Bits.Length);
        noise.Transmit(sent.Key.Frame, sent.Bits, llrs);
        int symbols = 8 * packetBytes;
        int packets = (llrs.Length + symbols - 1) / symbols;
        foreach ((int packet, _) in Losses(sent.Key.Frame, packets, packets).Index().Where(fate => fate.Item))
        {
            llrs.AsSpan(packet * symbols, Math.Min(symbols, llrs.Length - (packet * symbols))).Clear();
        }

        return new Reception(sent.Key, llrs, noise.KnownGains(sent.Key.Frame, llrs.Length), sent.IdealHeaders, sent.Oracle);
    }

    private bool[] Losses(int frame, int packets, int groupLength)
    {
        bool[] isLost = new bool[packets];
        var random = SplitMix.For(channel.Seed, "loss", frame);
        channel.Loss?.Draw(ref random, isLost, groupLength);
        return isLost;
    }
}
