namespace Jscd.Jpeg2000.Codestream;

/// <summary>Writes packet headers (B.10.1): most significant bit first, with a zero stuffed after each 0xFF.</summary>
internal sealed class HeaderBitWriter(List<byte> output)
{
    private int _current;
    private int _room = 8;

    public void Write(bool bit)
    {
        _current |= (bit ? 1 : 0) << --_room;
        if (_room == 0)
        {
            Flush();
        }
    }

    public void Write(int value, int bits)
    {
        while (bits > 0)
        {
            int taken = Math.Min(bits, _room);
            (bits, _room) = (bits - taken, _room - taken);
            _current |= ((value >> bits) & ((1 << taken) - 1)) << _room;
            if (_room == 0)
            {
                Flush();
            }
        }
    }

    /// <summary>Pads the last byte. After 0xFF the stuffed bit is still owed, and takes a byte of its own.</summary>
    public void EndHeader()
    {
        if (_room < 8)
        {
            Flush();
        }
    }

    private void Flush()
    {
        output.Add((byte)_current);
        _room = _current == 0xFF ? 7 : 8;
        _current = 0;
    }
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

    public bool Read()
    {
        if (_bitsLeft == 0)
        {
            _bitsLeft = _current == 0xFF ? 7 : 8;
            _current = Position < bytes.Length ? bytes.Span[Position] : 0;
            Position++;
        }

        return ((_current >> --_bitsLeft) & 1) != 0;
    }

    public int Read(int bits)
    {
        int value = 0;
        while (bits-- > 0)
        {
            value = (value << 1) | (Read() ? 1 : 0);
        }

        return value;
    }

    public void EndHeader()
    {
        Position += _current == 0xFF ? 1 : 0;
        (_current, _bitsLeft) = (0, 0);
    }
}
