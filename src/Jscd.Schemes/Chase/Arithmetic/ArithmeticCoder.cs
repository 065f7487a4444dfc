using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using Jscd.Core;

namespace Jscd.Schemes.Chase.Arithmetic;

/// <summary>A static arithmetic coder that ends each packet with an end-of-block symbol (Zaibi et al., sections 2 and 3.2).</summary>
internal sealed class ArithmeticCoder
{
    /// <summary>The paper does not give it. This share yields both mean lengths that it prints, 1.93 and 0.87 bits a symbol.</summary>
    public const double PaperEndProbability = 1.0 / 11;

    /// <summary>A stream's buffer must go on for this many bytes of zeros, since the decoder reads ahead.</summary>
    public const int PaddingBytes = 12;

    private const int EndBits = 2;
    private const float NatsPerBit = 0.6931472f;

    // The end-of-block symbol comes last.
    private readonly uint[] _cumulative;

    public ArithmeticCoder(MemorylessSource source, double endProbability = PaperEndProbability)
    {
        if (endProbability is not (>= 1e-4 and <= 0.5))
        {
            throw new InvalidInputException("the end-of-block symbol's probability must be from 0.0001 to 0.5");
        }

        const uint Whole = 1u << CodingInterval.ProbabilityBits;
        IEnumerable<double> sums = Enumerable.Range(0, source.Probabilities.Count + 1).Select(source.ProbabilityBelow);
        (Source, _cumulative) = (source, [.. sums.Select(sum => (uint)Math.Round(sum * (1 - endProbability) * Whole)), Whole]);
    }

    public MemorylessSource Source { get; }

    /// <summary>Section 3.1 asks a candidate to use up just its stream's bits. Step 5 of the algorithm leaves that out.</summary>
    public bool ChecksLength { get; init; } = true;

    /// <summary>Room for any packet's stream, with its padding.</summary>
    public int BufferBytes => (2 * (Source.PacketSymbols + 2)) + PaddingBytes;

    private int EndOfBlock => _cumulative.Length - 2;

    /// <summary>Writes a packet's stream, packed and followed by zeros, and gives its length in bits.</summary>
    public int Encode(ReadOnlySpan<byte> symbols, Span<byte> stream)
    {
        stream.Clear();
        var interval = new CodingInterval();
        (int length, int pending) = (0, 0);
        for (int i = 0; i <= symbols.Length; i++)
        {
            int symbol = i < symbols.Length ? symbols[i] : EndOfBlock;
            interval.Narrow(_cumulative[symbol], _cumulative[symbol + 1]);
            uint low = interval.Low;
            Send(stream, ref length, ref pending, low, interval.ScaleSettledBits());
            pending += interval.ScaleMiddle();
        }

        Send(stream, ref length, ref pending, interval.EndPoint, EndBits);
        return length;
    }

    /// <summary>Decodes as far as it can. Any bits are safe to give it, and a symbol that it does not reach is left as it was.</summary>
    /// <param name="stream">Packed, with its padding.</param>
    /// <param name="length">In bits.</param>
    /// <param name="symbols">Gets the packet.</param>
    /// <param name="sourceCost">Null unless the stream is valid. See <see cref="SourceCost"/>.</param>
    /// <returns>Whether it reached the packet's last symbol.</returns>
    public bool Decode(ReadOnlySpan<byte> stream, int length, Span<byte> symbols, out float? sourceCost)
    {
        uint[] cumulative = _cumulative;
        var interval = new CodingInterval();
        ulong offset = BinaryPrimitives.ReadUInt32BigEndian(stream);
        sourceCost = null;
        for (int i = 0, scalings = 0; ; i++)
        {
            int symbol = 0;
            for (int next = 1; next < cumulative.Length - 1; next++)
            {
                symbol += offset >= interval.OffsetOf(cumulative[next]) ? 1 : 0;
            }

            if ((symbol == EndOfBlock) != (i == symbols.Length) || scalings > length)
            {
                return i == symbols.Length;
            }

            // Every scaling doubles the distance above Low, whatever it subtracts, and brings in one bit.
            offset -= interval.OffsetOf(cumulative[symbol]);
            interval.Narrow(cumulative[symbol], cumulative[symbol + 1]);
            int count = interval.ScaleSettledBits() + interval.ScaleMiddle();
            uint ahead = BinaryPrimitives.ReadUInt32BigEndian(stream[(4 + (scalings >> 3))..]) << (scalings & 7);
            offset = ((offset << 32) | ahead) >> (32 - count);
            scalings += count;
            if (i == symbols.Length)
            {
                bool isExact = scalings + EndBits == length && interval.Low + offset == interval.EndPoint;
                sourceCost = !ChecksLength ? SourceCost(interval) + (scalings * NatsPerBit) : isExact ? SourceCost(interval) : null;
                return true;
            }

            symbols[i] = (byte)symbol;
        }
    }

    /// <summary>
    /// -log P(s) of equation 7, less a part that all streams of one length share: the interval's width is P(s), times
    /// the end-of-block symbol's constant factors, doubled once for each scaling.
    /// </summary>
    private static float SourceCost(CodingInterval last) => -PortableMath.Log(new Vector<float>(last.Width / (float)(1L << 32)))[0];

    /// <summary>Sends the top bits of a value. The first is followed by its opposite, once for each E3 scaling that waits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Send(Span<byte> stream, ref int length, ref int pending, uint value, int count)
    {
        for (; count > 0; count--, value <<= 1)
        {
            uint bit = value >> 31;
            stream[length >> 3] |= (byte)(bit << (~length & 7));
            for (length++; pending > 0; pending--, length++)
            {
                stream[length >> 3] |= (byte)((bit ^ 1) << (~length & 7));
            }
        }
    }
}
