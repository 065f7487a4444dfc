using System.Buffers;
using Jscd.Core;
using Jscd.Fec.Ldpc;
using Jscd.Fec.Ldpc.RateMatching;

namespace Jscd.Schemes.Ldpc.Framing;

/// <summary>
/// Codewords sent one after another. Each carries its own load of information bits. The rest are zeros that both
/// ends know and nobody sends, so a lighter load makes a shorter and stronger word.
/// </summary>
internal sealed class WordTrain
{
    private const int BitsInPiece = 1 << 16;

    // For each version, of a word with the usual load and of the last word.
    private readonly (SentOrder Usual, SentOrder Last)[] _orders;

    private WordTrain(LdpcCode code, int bits, int load)
    {
        Code = code;
        Slots = bits;
        Words = (int)(((long)bits + load - 1) / load);
        Load = load;
        int lastLoad = Words == 0 ? load : LoadOf(Words - 1);
        _orders = [.. Enumerable.Range(0, code.Versions).Select(version => (code.OrderOf(load, version), code.OrderOf(lastLoad, version)))];
    }

    public LdpcCode Code { get; }

    public int Words { get; }

    /// <summary>That of every word but the last.</summary>
    public int Load { get; }

    /// <summary>Enough words to repay waking another core.</summary>
    public int WordsInPiece => 1 + (BitsInPiece / Code.Length);

    /// <summary>The places for information bits in all the words together, numbered in the order that they are sent.</summary>
    public int Slots { get; }

    public int Symbols => FirstSymbol(Words);

    /// <summary>Words of one load, except that the last takes what is left.</summary>
    public static WordTrain Of(LdpcCode code, int bits, int load) => new(code, bits, load);

    /// <summary>The symbols that <see cref="Of"/> would take.</summary>
    public static long SymbolsFor(LdpcCode code, long bits, int load) =>
        (bits / load * code.SentBitsFor(load)) + (bits % load == 0 ? 0 : code.SentBitsFor((int)(bits % load)));

    public int FirstSlot(int word) => word < Words ? word * Load : Slots;

    public int LoadOf(int word) => FirstSlot(word + 1) - FirstSlot(word);

    public int FirstSymbol(int word) => checked((int)SymbolsFor(Code, FirstSlot(word), Load));

    /// <summary>A word takes as many in every round.</summary>
    public int SymbolsOf(int word) => OrderOf(word, round: 0).Length;

    /// <summary>Round 0 is the first transmission.</summary>
    public SentOrder OrderOf(int word, int round)
    {
        (SentOrder usual, SentOrder last) = _orders[Code.VersionOf(round)];
        return word == Words - 1 ? last : usual;
    }

    /// <summary>Takes a bit for each slot, and gives a bit for each symbol of some words, which are in rising order.</summary>
    public void Encode(byte[] slots, int[] words, int round, Memory<byte> symbols)
    {
        LdpcCode code = round == 0 ? Code : Code.Mother;
        Pieces.Share(words.Length, WordsInPiece, (first, count) =>
        {
            byte[] codeword = ArrayPool<byte>.Shared.Rent(code.Length);
            for (int rank = first; rank < first + count; rank++)
            {
                int word = words[rank];
                slots.AsSpan(FirstSlot(word), LoadOf(word)).CopyTo(codeword);
                codeword.AsSpan(LoadOf(word)..code.Length).Clear();
                code.Encode(codeword.AsSpan(0, code.Length));

                // Only the last word is shorter than the others.
                OrderOf(word, round).Send(codeword, symbols.Span[(rank * SymbolsOf(0))..]);
            }

            ArrayPool<byte>.Shared.Return(codeword);
        });
    }
}
