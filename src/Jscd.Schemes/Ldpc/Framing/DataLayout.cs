namespace Jscd.Schemes.Ldpc.Framing;

/// <summary>Which slot of which codeword carries each bit of the pass data.</summary>
internal sealed class DataLayout
{
    private readonly int[] _bitInSlot;
    private readonly int[] _slotOfBit;
    private readonly int[] _wordOfBit;

    public DataLayout(WordTrain train, int[] bitInSlot)
    {
        (Train, _bitInSlot, _slotOfBit, _wordOfBit) = (train, bitInSlot, new int[train.Slots], new int[train.Slots]);
        for (int word = 0; word < train.Words; word++)
        {
            for (int slot = train.FirstSlot(word); slot < train.FirstSlot(word + 1); slot++)
            {
                (_slotOfBit[bitInSlot[slot]], _wordOfBit[bitInSlot[slot]]) = (slot, word);
            }
        }
    }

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

    public int SlotOf(int bit) => _slotOfBit[bit];

    public int WordOf(int bit) => _wordOfBit[bit];

    public int BitIn(int slot) => _bitInSlot[slot];
}
