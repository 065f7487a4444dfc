using System.Runtime.CompilerServices;
using Jscd.Core;
using Jscd.Fec.Ldpc.Decoding;

namespace Jscd.Schemes.Ldpc.Framing;

/// <summary>Which slot of which codeword carries each bit of the pass data.</summary>
internal sealed class DataLayout
{
    private readonly int[] _bitInSlot;
    private readonly WordBit[] _places;

    public DataLayout(WordTrain train, int[] bitInSlot)
    {
        (Train, _bitInSlot, _places) = (train, bitInSlot, new WordBit[train.Slots]);
        for (int word = 0; word < train.Words; word++)
        {
            ReadOnlySpan<int> bits = BitsIn(word);
            for (int index = 0; index < bits.Length; index++)
            {
                _places[bits[index]] = new WordBit(word, index);
            }
        }
    }

    /// <summary>For each bit, its word and its place in that word.</summary>
    public ReadOnlySpan<WordBit> Places => _places;

    public WordTrain Train { get; }

    public static DataLayout Sequential(WordTrain train) => new(train, [.. Enumerable.Range(0, train.Slots)]);

    /// <summary>Deals the bits round all words like cards, so a pass has few bits in any one. A word that is full is passed over.</summary>
    public static DataLayout Dealt(WordTrain train)
    {
        int[] bitInSlot = new int[train.Slots];
        for (int index = 0, bit = 0; bit < bitInSlot.Length; index++)
        {
            for (int word = 0; word < train.Words; word++)
            {
                if (index < train.LoadOf(word))
                {
                    bitInSlot[train.FirstSlot(word) + index] = bit++;
                }
            }
        }

        return new DataLayout(train, bitInSlot);
    }

    public int WordOf(int bit) => _places[bit].Word;

    /// <summary>The bit in each of a word's slots.</summary>
    public ReadOnlySpan<int> BitsIn(int word) => _bitInSlot.AsSpan(Train.FirstSlot(word), Train.LoadOf(word));

    /// <summary>Takes the packed pass data, and gives a bit for each slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FillSlots(ReadOnlySpan<byte> data, Span<byte> slots)
    {
        int[] bitInSlot = _bitInSlot;
        for (int slot = 0; slot < bitInSlot.Length; slot++)
        {
            slots[slot] = (byte)Bits.At(data, bitInSlot[slot]);
        }
    }
}
