using System.Runtime.CompilerServices;

namespace Jscd.Jpeg2000.Codestream;

/// <summary>Writes packet headers (B.10.1): most significant bit first, with a zero stuffed after each 0xFF.</summary>
internal sealed class HeaderBitWriter(List<byte> output)
{
    private ulong _held;
    private int _heldBits;
    private int _room = 8;

    /// <summary>Writes a value that fits a number of bits, up to 32.</summary>
    public void Write(uint value, int bits)
    {
        ulong held = _held = (_held << bits) | value;
        int room = _room;
        for (bits += _heldBits; bits >= room;)
        {
            bits -= room;
            byte next = (byte)((held >> bits) & ((1u << room) - 1));
            output.Add(next);
            room = next == 0xFF ? 7 : 8;
        }

        (_heldBits, _room) = (bits, room);
    }

    /// <summary>Pads the last byte. After 0xFF the stuffed bit is still owed, and takes a byte of its own.</summary>
    public void EndHeader() => Write(0, _heldBits == 0 && _room == 8 ? 0 : _room - _heldBits);
}

/// <summary>Reads what <see cref="HeaderBitWriter"/> writes. Past the end it gives zeros, and <see cref="IsOverrun"/> says so.</summary>
internal sealed class HeaderBitReader(ReadOnlyMemory<byte> bytes)
{
    private int _current;
    private int _bitsLeft;

    /// <summary>The next whole byte.</summary>
    public int Position { get; set; }

    /// <summary>The next bit, with stuffed ones counted.</summary>
    public int BitPosition => (8 * Position) - _bitsLeft;

    public int BitsLeftInByte => _bitsLeft;

    public bool IsOverrun => Position > bytes.Length;

    public bool IsAt(Marker marker) =>
        Position + 2 <= bytes.Length && bytes.Span[Position] == 0xFF && bytes.Span[Position + 1] == (byte)marker;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Read()
    {
        if (_bitsLeft == 0)
        {
            ReadByte();
        }

        return ((_current >> --_bitsLeft) & 1) != 0;
    }

    public int Read(int bits)
    {
        int value = 0;
        while (bits > _bitsLeft)
        {
            value = (value << _bitsLeft) | (_current & ((1 << _bitsLeft) - 1));
            bits -= _bitsLeft;
            ReadByte();
        }

        _bitsLeft -= bits;
        return (value << bits) | ((_current >> _bitsLeft) & ((1 << bits) - 1));
    }

    public void EndHeader()
    {
        Position += _current == 0xFF ? 1 : 0;
        (_current, _bitsLeft) = (0, 0);
    }

    private void ReadByte()
    {
        _bitsLeft = _current == 0xFF ? 7 : 8;
        _current = Position < bytes.Length ? bytes.Span[Position] : 0;
        Position++;
    }
}
