using Jscd.Core;

namespace Jscd.Studies.ErrorRates;

/// <summary>The packets of one frame, and their streams end to end.</summary>
internal sealed class PacketFrame(PacketCoding link)
{
    private readonly byte[] _packed = new byte[link.Coder.BufferBytes];

    public byte[][] Packets { get; } = link.CreatePackets();

    /// <summary>One in each byte.</summary>
    public byte[] Bits { get; } = new byte[8 * link.Coder.BufferBytes * link.PacketsPerFrame];

    /// <summary>Where each stream lies in <see cref="Bits"/>. The paper takes the receiver to know this.</summary>
    public Range[] Streams { get; } = new Range[link.PacketsPerFrame];

    /// <summary>Draws and encodes a frame, and gives its length in bits.</summary>
    public int Draw(ulong seed, int frame)
    {
        var random = new SplitMix(new SplitMix(new SplitMix(seed).Next() + (ulong)frame).Next());
        int end = 0;
        for (int packet = 0; packet < Packets.Length; packet++)
        {
            link.Coder.Source.Draw(ref random, Packets[packet]);
            int length = link.Coder.Encode(Packets[packet], _packed);
            Core.Bits.Unpack(_packed.AsSpan(0, (length + 7) / 8), Bits.AsSpan(end));
            Streams[packet] = end..(end += length);
        }

        return end;
    }
}
