using System.Numerics;
using System.Runtime.CompilerServices;

namespace Jscd.Jpeg2000.Coding;

/// <summary>Makes the decisions of <see cref="MqDecoder"/> with only two registers, and reads 32 bits at a time.</summary>
/// <remarks>
/// The interval and the top half of the code lie just under the sign bit, so a comparison is a subtraction and a shift. Below
/// the code come the bits that were read ahead, and then a single one, whose place tells when to read more.
/// </remarks>
internal unsafe struct WideMqDecoder : IMqDecoder
{
    private const int Point = 47;
    private const long LeastInterval = 0x8000L << Point;

    private readonly ulong* _feed;
    private long _interval;
    private long _code;

    /// <param name="feed">From <see cref="SegmentBits.Of"/>.</param>
    public WideMqDecoder(ulong* feed)
    {
        _feed = feed;
        _interval = LeastInterval;

        // The code starts with 15 bits of the segment.
        _code = (long)feed[feed[SegmentBits.Count]++] << (Point + 15 - SegmentBits.WordBits - 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Decode(uint* context)
    {
        uint state = *context;
        long qe = (long)(state >> 16) << Point;
        _interval -= qe;
        _code -= qe;
        long excess = _interval - qe;
        uint isLps = (uint)((_code ^ excess) >>> 63);
        *context = MqStates.After(state, stays: (uint)(_interval >>> 62), isLps);
        long inLower = _code >> 63;
        _interval -= excess & inLower;
        _code += qe & inLower;
        uint symbol = (state ^ isLps) & 1;
        int shifts = BitOperations.LeadingZeroCount((ulong)_interval) - 1;
        _interval <<= shifts;
        _code <<= shifts;
        if ((uint)_code == 0)
        {
            ReadWord();
        }

        return symbol;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryDecodeLikelyZero(uint* context)
    {
        uint state = *context;
        long qe = (long)(state >> 16) << Point;
        long upper = _interval - qe;
        long above = _code - qe;

        // Only an interval that is still large enough has its sign bit set when doubled.
        if ((above | ~(upper << 1) | ((long)state << 63)) < 0)
        {
            return false;
        }

        _interval = upper;
        _code = above;
        return true;
    }

    /// <inheritdoc cref="MqDecoder.EndsPredictably"/>
    /// <param name="segment">As it was sent.</param>
    /// <param name="bits">As <see cref="SegmentBits.Of"/> counted them.</param>
    public readonly bool EndsPredictably(ReadOnlySpan<byte> segment, int bits)
    {
        int read = SegmentBits.WordBits * ((int)_feed[SegmentBits.Count] - SegmentBits.First);
        int ahead = Point - 1 - BitOperations.TrailingZeroCount(_code);
        return MqDecoder.IsPredictableEnd(segment, read - ahead - bits, (uint)(_code >> Point));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly ulong NextWord()
    {
        long number = (long)_feed[SegmentBits.Count]++;
        long left = (long)_feed[SegmentBits.Last] - number;
        return _feed[number + (left & (left >> 63))];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ReadWord() =>
        _code = (_code & (_code - 1)) | ((long)NextWord() << (BitOperations.TrailingZeroCount(_code) - SegmentBits.WordBits));
}
