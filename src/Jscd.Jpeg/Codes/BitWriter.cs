namespace Jscd.Jpeg.Codes;

/// <summary>Packs bits into bytes, most significant first.</summary>
internal sealed class BitWriter
{
    private readonly List<byte> _bytes = [];
    private ulong _pending;
    private int _pendingBits;

    public long Length => (8L * _bytes.Count) + _pendingBits;

    public void Write(Codeword word)
    {
        _pending = (_pending << word.Length) | word.Value;
        for (_pendingBits += word.Length; _pendingBits >= 8; _pendingBits -= 8)
        {
            _bytes.Add((byte)(_pending >> (_pendingBits - 8)));
        }
    }

    /// <summary>Writes the low bits of a number, at most 31 of them.</summary>
    public void Write(int value, int count) => Write(new Codeword((uint)value & ((1u << count) - 1), count));

    public void Write(BitWriter other)
    {
        other._bytes.ForEach(each => Write(each, 8));
        Write((int)other._pending, other._pendingBits);
    }

    /// <summary>A last byte that is not full is padded with ones, as in JPEG.</summary>
    public byte[] ToBytes() => _pendingBits == 0 ? [.. _bytes] : [.. _bytes, (byte)(~(~_pending << (8 - _pendingBits)))];
}
