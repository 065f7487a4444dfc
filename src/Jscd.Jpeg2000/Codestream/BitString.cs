using System.Runtime.CompilerServices;

namespace Jscd.Jpeg2000.Codestream;

/// <summary>Bits of a packet header, before any are stuffed in.</summary>
internal sealed class BitString
{
    private const int WordBits = 32;

    private readonly List<uint> _words = [];
    private ulong _held;
    private int _heldBits;

    public void Clear()
    {
        _words.Clear();
        _heldBits = 0;
    }

    /// <summary>Adds a value that fits a number of bits, up to 32, from the top one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int value, int bits)
    {
        _held = (_held << bits) | (uint)value;
        if ((_heldBits += bits) >= WordBits)
        {
            _heldBits -= WordBits;
            _words.Add((uint)(_held >> _heldBits));
        }
    }

    public void WriteTo(HeaderBitWriter writer)
    {
        foreach (uint word in _words)
        {
            writer.Write(word, WordBits);
        }

        writer.Write((uint)(_held & ((1UL << _heldBits) - 1)), _heldBits);
    }
}
