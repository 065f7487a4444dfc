namespace Jscd.Schemes.Chase.Arithmetic;

/// <summary>
/// The Chase-like arithmetic decoder of Zaibi et al., section 3.2. With q = 0 it is the classical one. It serves one
/// thread.
/// </summary>
internal sealed class PacketDecoder(ArithmeticCoder coder, ChaseRule rule)
{
    private readonly PatternSearch _search = new(rule);
    private readonly byte[] _stream = new byte[coder.BufferBytes];

    /// <param name="llrs">One for each bit of a stream.</param>
    /// <param name="symbols">Gets the best valid candidate, or else what the hard decisions give.</param>
    /// <param name="extrinsic">Gets the values of section 4.2, unless it is empty.</param>
    public PacketOutcome Decode(ReadOnlySpan<float> llrs, byte[] symbols, Span<float> extrinsic)
    {
        Array.Clear(_stream);
        for (int bit = 0; bit < llrs.Length; bit++)
        {
            _stream[bit >> 3] |= (byte)((llrs[bit] < 0 ? 0x80 : 0) >> (bit & 7));
        }

        return _search.Run(llrs, _stream, new StreamCheck(coder, llrs.Length, symbols), extrinsic) ? PacketOutcome.Valid
            : coder.Decode(_stream, llrs.Length, symbols, out _) ? PacketOutcome.Invalid
            : PacketOutcome.Short;
    }

    private readonly struct StreamCheck(ArithmeticCoder coder, int length, byte[] symbols) : ICandidateCheck
    {
        public float? SourceCost(ReadOnlySpan<byte> candidate) => coder.Decode(candidate, length, symbols, out float? cost) ? cost : null;
    }
}

internal enum PacketOutcome
{
    /// <summary>No candidate is valid, and the hard decisions give too few symbols.</summary>
    Short,

    /// <summary>
    /// No candidate is valid. The hard decisions give a whole packet, which is right if only the stream's end is damaged.
    /// </summary>
    Invalid,

    Valid,
}
