using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Jscd.Core;
using Jscd.Fec.Ldpc.Decoding;

namespace Jscd.Schemes.Ldpc.Framing;

/// <summary>Which slot of which codeword carries each bit of the pass data.</summary>
/// <remarks>
/// Its tables take megabytes. Each is made when it is first wanted, in pooled memory that the last <see cref="Release"/> gives back.
/// </remarks>
internal sealed class DataLayout
{
    private const int BytesInPiece = 1 << 13;

    private readonly Lazy<int[]> _slotOfBit;
    private readonly Lazy<int[]> _bitInSlot;
    private int _holders = 1;

    /// <param name="train">The codewords.</param>
    /// <param name="lay">Gives each bit a slot of its own.</param>
    public DataLayout(WordTrain train, Action<Memory<int>> lay)
    {
        Train = train;
        _slotOfBit = new(() =>
        {
            int[] slots = ArrayPool<int>.Shared.Rent(train.Slots);
            lay(slots.AsMemory(0, train.Slots));
            return slots;
        });
        _bitInSlot = new(() =>
        {
            int[] bits = ArrayPool<int>.Shared.Rent(train.Slots);
            ShareBits((first, slots) => Invert(slots, first, bits));
            return bits;
        });
    }

    public WordTrain Train { get; }

    /// <summary>For each bit, its slot.</summary>
    public ReadOnlySpan<int> Slots => _slotOfBit.Value.AsSpan(0, Train.Slots);

    public static DataLayout Sequential(WordTrain train) => new(train, slots => Count(slots.Span));

    /// <summary>Deals the bits round all words like cards, so a pass has few bits in any one. A word that is full is passed over.</summary>
    public static DataLayout Dealt(WordTrain train) => new(train, slots => Deal(train, slots.Span));

    /// <summary>The word and the place in it of each of some slots.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Locate(ReadOnlySpan<int> slots, Span<WordBit> places)
    {
        int load = Train.Load;
        int done = 0;
        Span<Vector<ulong>> pairs = MemoryMarshal.Cast<WordBit, Vector<ulong>>(places);
        foreach (Vector<int> some in MemoryMarshal.Cast<int, Vector<int>>(slots))
        {
            // A float's quotient is right but in the longest frames, where the plain loop takes over.
            Vector<int> words = Vector.ConvertToInt32Native((Vector.ConvertToSingle(some) + new Vector<float>(0.5f)) * (1f / load));
            var bits = Vector.AsVectorUInt32(some - (words * load));
            if (Vector.GreaterThanOrEqualAny(bits, new Vector<uint>((uint)load)))
            {
                break;
            }

            int pair = done / Vector<ulong>.Count;
            pairs[pair] = Vector.WidenLower(Vector.AsVectorUInt32(words)) | (Vector.WidenLower(bits) << 32);
            pairs[pair + 1] = Vector.WidenUpper(Vector.AsVectorUInt32(words)) | (Vector.WidenUpper(bits) << 32);
            done += Vector<int>.Count;
        }

        for (; done < slots.Length; done++)
        {
            places[done] = new WordBit(slots[done] / load, slots[done] % load);
        }
    }

    public WordBit PlaceOf(int bit) => new(WordOf(bit), Slots[bit] % Train.Load);

    public int WordOf(int bit) => Slots[bit] / Train.Load;

    /// <summary>The bit in each of a word's slots.</summary>
    public ReadOnlySpan<int> BitsIn(int word) => _bitInSlot.Value.AsSpan(Train.FirstSlot(word), Train.LoadOf(word));

    /// <summary>Takes the packed pass data, and gives a bit for each slot.</summary>
    public void FillSlots(byte[] data, byte[] inSlots) => ShareBits((first, slots) => Scatter(data.AsSpan(first / 8), slots, inSlots));

    /// <summary>Undoes <see cref="FillSlots"/>.</summary>
    public void EmptySlots(byte[] inSlots, byte[] data) => ShareBits((first, slots) => Gather(inSlots, slots, data.AsSpan(first / 8)));

    /// <summary>Keeps it usable until one more <see cref="Release"/>.</summary>
    public DataLayout Hold()
    {
        Interlocked.Increment(ref _holders);
        return this;
    }

    /// <summary>For its maker and each holder to call once. If one never does, the garbage collector frees the tables.</summary>
    public void Release()
    {
        if (Interlocked.Decrement(ref _holders) == 0)
        {
            foreach (Lazy<int[]> table in new[] { _slotOfBit, _bitInSlot }.Where(table => table.IsValueCreated))
            {
                ArrayPool<int>.Shared.Return(table.Value);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Count(Span<int> slots)
    {
        for (int bit = 0; bit < slots.Length; bit++)
        {
            slots[bit] = bit;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Deal(WordTrain train, Span<int> slots)
    {
        for (int index = 0, bit = 0; bit < slots.Length; index++)
        {
            for (int slot = index; slot < slots.Length; slot += train.Load)
            {
                slots[bit++] = slot;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Invert(ReadOnlySpan<int> slots, int bit, int[] bitInSlot)
    {
        foreach (int slot in slots)
        {
            bitInSlot[slot] = bit++;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scatter(ReadOnlySpan<byte> data, ReadOnlySpan<int> slots, byte[] inSlots)
    {
        Span<byte> bits = stackalloc byte[slots.Length];
        Bits.Unpack(data[..(slots.Length / 8)], bits);
        for (int bit = 0; bit < slots.Length; bit++)
        {
            inSlots[slots[bit]] = bits[bit];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gather(byte[] inSlots, ReadOnlySpan<int> slots, Span<byte> data)
    {
        Span<byte> bits = stackalloc byte[slots.Length];
        for (int bit = 0; bit < slots.Length; bit++)
        {
            bits[bit] = inSlots[slots[bit]];
        }

        Bits.Pack(bits, data);
    }

    // Gives each piece its first bit, and the slots of its bits.
    private void ShareBits(Action<int, ReadOnlySpan<int>> work)
    {
        int[] slots = _slotOfBit.Value;
        Pieces.Share(Train.Slots, 8 * BytesInPiece, (first, count) => work(first, slots.AsSpan(first, count)));
    }
}
