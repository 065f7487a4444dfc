using System.Numerics;
using System.Runtime.CompilerServices;

namespace Jscd.Jpeg2000.Coding;

/// <summary>The MQ decoder as the standard has it, which reads a byte at a time. Any bytes are safe to give it.</summary>
internal unsafe struct MqDecoder : IMqDecoder
{
    private readonly byte* _end;
    private byte* _next;
    private uint _previousByte;
    private uint _interval;
    private uint _code;
    private int _spareBits;
    private int _fillBytes;

    public MqDecoder(byte* segment, int length)
    {
        _next = segment;
        _end = segment + length;
        ReadByte();
        _code <<= 8;
        ReadByte();
        _code <<= 7;
        _spareBits -= 7;
        _interval = 0x8000;
    }

    /// <summary>Whether it has read further past the segment's end than any predictable termination lets it.</summary>
    public readonly bool HasRunDry => _fillBytes > 3;

    /// <summary>Whether it has looked at anything past the segment's end.</summary>
    public readonly bool IsPastEnd => _fillBytes > 0;

    public readonly int BytesRead(byte* segment) => (int)(_next - segment);

    /// <summary>Give or take a constant.</summary>
    public readonly int BitsRead(byte* segment) => (8 * (BytesRead(segment) + _fillBytes)) - _spareBits;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Decode(uint* context)
    {
        uint state = *context;
        uint qe = state >> 16;
        uint upper = _interval - qe;

        // Masks avoid branches that cannot be predicted.
        uint inLower = _code >> 16 < qe ? 1u : 0u;
        uint takesUpper = inLower - 1;
        uint isLps = inLower ^ (upper < qe ? 1u : 0u);
        _code -= (qe << 16) & takesUpper;
        _interval = qe ^ ((upper ^ qe) & takesUpper);
        int shifts = BitOperations.LeadingZeroCount(_interval) - 16;
        *context = MqStates.After(state, stays: _interval >> 15, isLps);
        _interval <<= shifts;
        while (shifts > _spareBits)
        {
            shifts -= _spareBits;
            _code <<= _spareBits;
            ReadByte();
        }

        _code <<= shifts;
        _spareBits -= shifts;
        return (state ^ isLps) & 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryDecodeLikelyZero(uint* context)
    {
        uint state = *context;
        uint qe = state >> 16;
        if (_interval - qe < 0x8000 || _code >> 16 < qe || (state & 1) != 0)
        {
            return false;
        }

        _interval -= qe;
        _code -= qe << 16;
        return true;
    }

    /// <summary>Whether encoding the symbols decoded so far, with predictable termination (D.4.2), would give this segment.</summary>
    /// <remarks>
    /// That encoder sends the interval's lower bound down to bit 15 of its register, and on to the end of that byte.
    /// So the segment must end in the right byte, and the distance above the bound, which the top half of the code
    /// register holds, must come only from the ones that we fill in after it.
    /// </remarks>
    public readonly bool EndsPredictably(ReadOnlySpan<byte> segment) =>
        _next == _end && IsPredictableEnd(segment, (8 * _fillBytes) - _spareBits, _code >> 16);

    /// <param name="segment">All of which has been read.</param>
    /// <param name="filledBits">The ones that have been shifted in after it.</param>
    /// <param name="aboveBound">The top half of the code register.</param>
    public static bool IsPredictableEnd(ReadOnlySpan<byte> segment, int filledBits, uint aboveBound)
    {
        int lastByteBits = segment is [.., 0xFF, _] ? 7 : 8;
        if (filledBits > 15)
        {
            // The first fill byte stands for a final 0xFF that the encoder left out.
            filledBits -= 8;
            lastByteBits = 8;
        }

        return segment is not [.., 0xFF] && filledBits <= 15 && filledBits > 15 - lastByteBits && aboveBound >> filledBits == 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ReadByte()
    {
        _spareBits = 8;
        if (_next == _end || (_previousByte == 0xFF && *_next > 0x8F))
        {
            // Past the end, or at a marker, the stream goes on as ones.
            _code += 0xFF00;
            _fillBytes++;
            return;
        }

        _spareBits = _previousByte == 0xFF ? 7 : 8;
        _previousByte = *_next++;
        _code += _previousByte << (16 - _spareBits);
    }
}
