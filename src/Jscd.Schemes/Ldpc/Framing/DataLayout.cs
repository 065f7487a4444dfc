using System.Buffers;
using System.Numerics;
using System.Numerics.Tensors;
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
    private const int BitsInPiece = 1 << 16;

    // Two cores that wrote to slots by turns would fight over each cache line. So each piece has slots or an array of its own,
    // and each adds some work.
    private const int ScatterPieces = 2;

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
            int[] slots = _slotOfBit.Value;
            Pieces.Share(train.Slots, ScatterSize, (first, count) =>
                Invert(slots.AsSpan(0, train.Slots), first, bits.AsSpan(first, count))
            );
            return bits;
        });
    }

    public WordTrain Train { get; }

    /// <summary>For each bit, its slot.</summary>
    public ReadOnlySpan<int> Slots => _slotOfBit.Value.AsSpan(0, Train.Slots);

    // In whole bytes.
    private int ScatterSize => Math.Max(4 * BitsInPiece, 8 * ((Train.Slots / 8 / ScatterPieces) + 1));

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

    /// <summary>Makes both tables now, while idle cores can help.</summary>
    public void PrepareToShare() => _ = _bitInSlot.Value;

    /// <summary>Takes the packed pass data, and gives a bit for each slot.</summary>
    public void FillSlots(byte[] data, byte[] inSlots)
    {
        int[] slots = _slotOfBit.Value;
        byte[] all = ArrayPool<byte>.Shared.Rent(data.Length);
        Array.Clear(all, 0, data.Length);
        Pieces.Share(Train.Slots, ScatterSize, (first, count) =>
        {
            byte[] some = ArrayPool<byte>.Shared.Rent(data.Length);
            Scatter(data.AsSpan(first / 8, count / 8), slots.AsSpan(first, count), some.AsSpan(0, data.Length));
            lock (all)
            {
                TensorPrimitives.BitwiseOr<byte>(all.AsSpan(0, data.Length), some.AsSpan(0, data.Length), all);
            }

            ArrayPool<byte>.Shared.Return(some);
        });
        Pieces.Share(data.Length, BitsInPiece, (first, count) => Bits.Unpack(all.AsSpan(first, count), inSlots.AsSpan(8 * first)));
        ArrayPool<byte>.Shared.Return(all);
    }

    /// <summary>Undoes <see cref="FillSlots"/>.</summary>
    public void EmptySlots(byte[] inSlots, byte[] data)
    {
        int[] slots = _slotOfBit.Value;
        Pieces.Share(Train.Slots, BitsInPiece, (first, count) => Gather(inSlots, slots.AsSpan(first, count), data.AsSpan(first / 8)));
    }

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
    private static void Gather(byte[] inSlots, ReadOnlySpan<int> slots, Span<byte> data)
    {
        Span<byte> bits = stackalloc byte[1024];
        for (int first = 0; first < slots.Length; first += bits.Length)
        {
            ReadOnlySpan<int> some = slots.Slice(first, Math.Min(bits.Length, slots.Length - first));
            for (int bit = 0; bit < some.Length; bit++)
            {
                bits[bit] = inSlots[some[bit]];
            }

            Bits.Pack(bits[..some.Length], data[(first / 8)..]);
        }
    }

    // The slots are packed too, so that they stay in the second cache.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scatter(ReadOnlySpan<byte> data, ReadOnlySpan<int> slots, Span<byte> packed)
    {
        packed.Clear();
        for (int index = 0; index < data.Length; index++)
        {
            int rest = data[index];
            foreach (int slot in slots.Slice(8 * index, 8))
            {
                packed[slot >> 3] |= (byte)((rest & 0x80) >> (slot & 7));
                rest <<= 1;
            }
        }
    }

    // For some of the slots. A pass's slots fall steadily, so the branch is easy to foresee.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Invert(ReadOnlySpan<int> slots, int firstSlot, Span<int> bitInSlot)
    {
        for (int bit = 0; bit < slots.Length; bit++)
        {
            int slot = slots[bit] - firstSlot;
            if ((uint)slot < (uint)bitInSlot.Length)
            {
                bitInSlot[slot] = bit;
            }
        }
    }
}
