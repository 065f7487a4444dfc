using Jscd.Channels;

namespace Jscd.Studies.ErrorRates;

/// <summary>Frames of arithmetic-coded packets. A lost packet counts all its symbols as errors, so their rate is the packets'.</summary>
internal sealed class PacketTrial : ICodeTrial
{
    // Enough to know the mean length to 0.1%, or 0.005 dB.
    private const int SampledSymbols = 1 << 20;

    private readonly PacketCoding _link;

    public PacketTrial(PacketCoding link, ulong seed)
    {
        _link = link;
        var frame = new PacketFrame(link);
        int frames = Math.Max(1, SampledSymbols / InformationBits);
        double meanBits = Enumerable.Range(0, frames).Average(number => frame.Draw(seed, number));
        BitsPerSymbol = meanBits / InformationBits;
        Rate = link.Coder.Source.EntropyBits * InformationBits / (link.Code is { } code ? (2 * meanBits) + code.SymbolsFor(0) : meanBits);
    }

    /// <summary>The source symbols of a frame.</summary>
    public int InformationBits => _link.PacketsPerFrame * _link.Coder.Source.PacketSymbols;

    public double BitsPerSymbol { get; }

    public double Rate { get; }

    public void Run(IChannel channel, ulong seed, int firstFrame, Span<int> bitErrors)
    {
        var frame = new PacketFrame(_link);
        var transceiver = new PacketTransceiver(_link, frame.Bits.Length);
        for (int i = 0; i < bitErrors.Length; i++)
        {
            int length = frame.Draw(seed, firstFrame + i);
            transceiver.Send(channel, firstFrame + i, frame.Bits.AsSpan(0, length), frame.Streams);
            for (int packet = 0; packet < frame.Packets.Length; packet++)
            {
                bitErrors[i] += transceiver.Received(packet).SequenceEqual(frame.Packets[packet]) ? 0 : frame.Packets[packet].Length;
            }
        }
    }
}
