using System.Numerics;
using System.Runtime.CompilerServices;

namespace Jscd.Jpeg2000.Encoders;

/// <summary>All that an encoder needs to carry on: its registers, and its last byte, which a carry may still change.</summary>
internal readonly record struct MqPause(uint Interval, ulong Code, byte OpenByte)
{
    public static MqPause Start => new(0x8000, MqEncoder.ByteIsDue >> 12, 0);
}

/// <summary>The MQ arithmetic encoder (C.2), for one codeword segment.</summary>
/// <remarks>In place of a count of shifts, a single one rides above the code, and reaches <see cref="ByteIsDue"/> when a byte is.</remarks>
internal unsafe struct MqEncoder
{
    public const ulong ByteIsDue = 1 << DueBit;

    private const int DueBit = 30;
    private const int CarryBit = 27;

    private readonly byte* _start;
    private byte* _last;
    private uint _interval;
    private ulong _code;

    /// <param name="output">Room for more of the segment. The byte before it is overwritten with the open one.</param>
    /// <param name="pause">Where an earlier encoder stopped.</param>
    public MqEncoder(byte* output, MqPause pause)
    {
        _start = output;
        _last = output - 1;
        _interval = pause.Interval;
        _code = pause.Code;
        *_last = pause.OpenByte;
    }

    /// <summary>The bytes that it has put out. The last is still open.</summary>
    public readonly int BytesOut => (int)(_last - _start) + 1;

    public readonly MqPause Pause => new(_interval, _code, *_last);

    private readonly int ShiftsToByte => DueBit - BitOperations.Log2(_code);

    /// <param name="context">The symbol's.</param>
    /// <param name="step">The one of its pair that has the symbol's bit.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Encode(ulong* context, MqStep* step)
    {
        uint qe = step->Qe;
        _interval -= qe;
        *context = step->Next[_interval >> 15];

        // The two symbols swap sub-intervals when the more probable one would get the smaller.
        // Masks avoid branches that cannot be predicted.
        uint excess = _interval - qe;
        uint takesLower = (uint)((int)excess >> 31) ^ step->IsLps;
        _code += qe & ~takesLower;
        _interval -= excess & takesLower;
        int shifts = BitOperations.LeadingZeroCount(_interval) - 16;
        _interval <<= shifts;
        _code <<= shifts;
        while (_code >= ByteIsDue)
        {
            PutByte();
        }
    }

    /// <summary>Encodes a symbol only if it is the more probable one and needs no renormalising, so that its context stays.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryEncodeLikely(MqStep* step)
    {
        if (_interval < step->QuietFrom)
        {
            return false;
        }

        _interval -= step->Qe;
        _code += step->Qe;
        return true;
    }

    /// <summary>Ends the segment with predictable termination (D.4.2), and returns its length.</summary>
    public int Terminate()
    {
        for (int pendingBits = 12 - ShiftsToByte; pendingBits > 0; pendingBits -= ShiftsToByte)
        {
            _code <<= ShiftsToByte;
            PutByte();
        }

        // A final 0xFF is left out, since the decoder supplies it.
        return (int)(_last - _start) + (*_last == 0xFF ? 0 : 1);
    }

    // The code may have been shifted further since the byte was due.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void PutByte()
    {
        int marker = BitOperations.Log2(_code);
        int keptBits = marker - (DueBit - CarryBit) - 8;
        uint next = (uint)(_code >> keptBits) & 0x1FF;
        if (*_last != 0xFF)
        {
            *_last += (byte)(next >> 8);
            next &= 0xFF;
        }

        // After 0xFF a byte holds seven bits, and its top bit takes any carry.
        if (*_last == 0xFF)
        {
            next >>= 1;
            keptBits++;
        }

        *++_last = (byte)next;
        ulong above = 1UL << keptBits;
        _code = (_code & (above - 1)) | (above << (DueBit - CarryBit));
    }
}
