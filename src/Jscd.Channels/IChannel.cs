namespace Jscd.Channels;

/// <summary>A channel with its modulator and soft demodulator. It treats the same frame and position the same way each time.</summary>
internal interface IChannel
{
    /// <param name="frame">The frame's number, which picks its noise.</param>
    /// <param name="bits">One bit in each byte.</param>
    /// <param name="llrs">Gets log P(0)/P(1) for each bit.</param>
    void Transmit(int frame, ReadOnlySpan<byte> bits, Span<float> llrs);

    /// <summary>Each symbol's fading gain, if the receiver has channel state information.</summary>
    float[]? KnownGains(int frame, int symbols) => null;
}
