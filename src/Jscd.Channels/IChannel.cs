namespace Jscd.Channels;

/// <summary>A channel with its modulator and soft demodulator. It treats the same airing and position the same way each time.</summary>
internal interface IChannel
{
    /// <param name="airing">Picks the noise and the fading. A frame's number alone will do for its first transmission.</param>
    /// <param name="bits">One bit in each byte.</param>
    /// <param name="llrs">Gets log P(0)/P(1) for each bit.</param>
    void Transmit(Airing airing, ReadOnlySpan<byte> bits, Span<float> llrs);

    /// <summary>The same for a whole frame, whose work a channel may share among idle cores.</summary>
    void TransmitFrame(Airing airing, byte[] bits, float[] llrs) => Transmit(airing, bits, llrs);
}
