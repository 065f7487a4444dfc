namespace Jscd.Schemes.Ldpc.Framing;

/// <summary>Which slot of which codeword carries each bit of the pass data.</summary>
internal sealed class DataLayout
{
    private readonly int[] _slotOfBit;
    private readonly int[] _wordOfBit;
    private readonly int[] _bitInSlot;

    public DataLayout(WordTrain train, LayoutKind kind)
    {
        Train = train;
        (_slotOfBit, _wordOfBit, _bitInSlot) = (new int[train.Slots], new int[train.Slots], new int[train.Slots]);
        int bit = 0;
        foreach ((int word, int index) in kind == LayoutKind.Spread ? Spread(train) : Sequential(train))
        {
            int slot = train.FirstSlot(word) + index;
            (_slotOfBit[bit], _wordOfBit[bit], _bitInSlot[slot]) = (slot, word, bit);
            bit++;
        }
    }

    public WordTrain Train { get; }

    public int SlotOf(int bit) => _slotOfBit[bit];

    public int WordOf(int bit) => _wordOfBit[bit];

    public int BitIn(int slot) => _bitInSlot[slot];

    private static IEnumerable<(int Word, int Index)> Sequential(WordTrain train) =>
        from word in Enumerable.Range(0, train.Words)
        from index in Enumerable.Range(0, train.LoadOf(word))
        select (word, index);

    // Bits are dealt round the words like cards, so a pass has few bits in any one. A word that is full is passed over.
    private static IEnumerable<(int Word, int Index)> Spread(WordTrain train) =>
        from index in Enumerable.Range(0, Enumerable.Range(0, train.Words).Select(train.LoadOf).DefaultIfEmpty().Max())
        from word in Enumerable.Range(0, train.Words)
        where index < train.LoadOf(word)
        select (word, index);
}
