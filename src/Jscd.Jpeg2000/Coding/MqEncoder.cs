using System.Numerics;
using System.Runtime.CompilerServices;

namespace Jscd.Jpeg2000.Coding;

/// <summary>All that an encoder needs to carry on: its registers, and its last byte, which a carry may still change.</summary>
internal readonly record struct MqPause(uint Interval, uint Code, int ShiftsToByte, byte OpenByte)
{
    public static MqPause Start => new(0x8000, 0, 12, 0);
}

/// <summary>The MQ arithmetic encoder (C.2), for one codeword segment.</summary>
internal unsafe struct MqEncoder
{
    private readonly byte* _start;
    private byte* _last;
    private uint _interval;
    private uint _code;
    private int _shiftsToByte;

    /// <param name="output">Room for the segment. The byte before it must be readable and not 0xFF.</param>
    public MqEncoder(byte* output)
    {
        _start = output;
        _last = output - 1;
        _interval = 0x8000;
        _shiftsToByte = 12;
    }

    /// <param name="output">Room for more of the segment. The byte before it is overwritten with the open one.</param>
    /// <param name="pause">Where an earlier encoder stopped.</param>
    public MqEncoder(byte* output, MqPause pause)
        : this(output)
    {
        _interval = pause.Interval;
        _code = pause.Code;
        _shiftsToByte = pause.ShiftsToByte;
        *_last = pause.OpenByte;
    }

    /// <summary>The bytes that it has put out. The last is still open.</summary>
    public readonly int BytesOut => (int)(_last - _start) + 1;

    public readonly MqPause Pause => new(_interval, _code, _shiftsToByte, *_last);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Encode(uint* context, uint symbol)
    {
        uint state = *context;
        uint qe = state >> 16;
        uint upper = _interval - qe;
        uint isLps = (state ^ symbol) & 1;

        // The two symbols swap sub-intervals when the more probable one would get the smaller.
        // Masks avoid branches that cannot be predicted.
        uint excess = upper - qe;
        uint takesLower = (uint)(((int)excess >> 31) ^ -(int)isLps);
        _code += qe & ~takesLower;
        _interval = upper - (excess & takesLower);
        int shifts = BitOperations.LeadingZeroCount(_interval) - 16;
        *context = MqStates.After(state, stays: _interval >> 15, isLps);
        _interval <<= shifts;
        while (shifts >= _shiftsToByte)
        {
            shifts -= _shiftsToByte;
            ShiftOutByte();
        }

        _code <<= shifts;
        _shiftsToByte -= shifts;
    }

    /// <summary>Encodes a 0 only if that needs no renormalising, as most do in a quiet part of a block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryEncodeLikelyZero(uint* context)
    {
        uint state = *context;
        uint qe = state >> 16;
        if (_interval - qe < 0x8000 || (state & 1) != 0)
        {
            return false;
        }

        _interval -= qe;
        _code += qe;
        return true;
    }

    /// <summary>Ends the segment with predictable termination (D.4.2), and returns its length.</summary>
    public int Terminate()
    {
        for (int pendingBits = 12 - _shiftsToByte; pendingBits > 0; pendingBits -= _shiftsToByte)
        {
            ShiftOutByte();
        }

        // A final 0xFF is left out, since the decoder supplies it.
        return (int)(_last - _start) + (*_last == 0xFF ? 0 : 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ShiftOutByte()
    {
        _code <<= _shiftsToByte;
        if (*_last != 0xFF)
        {
            *_last += (byte)(_code >> 27);
            _code &= (1 << 27) - 1;
        }

        // After 0xFF a byte holds seven bits, and its top bit takes any carry.
        _shiftsToByte = *_last == 0xFF ? 7 : 8;
        int keptBits = 27 - _shiftsToByte;
        *++_last = (byte)(_code >> keptBits);
        _code &= (1u << keptBits) - 1;
    }
}
