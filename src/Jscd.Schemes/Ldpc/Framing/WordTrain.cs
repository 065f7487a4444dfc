using Jscd.Fec.Ldpc;
using Jscd.Fec.Ldpc.Decoding;

namespace Jscd.Schemes.Ldpc.Framing;

/// <summary>
/// Codewords sent one after another. Each carries its own load of information bits. The rest are zeros that both
/// ends know and nobody sends, so a lighter load makes a shorter and stronger word.
/// </summary>
internal sealed class WordTrain
{
    private readonly LdpcCode _code;
    private readonly int[] _firstSlot;

    public WordTrain(LdpcCode code, IReadOnlyList<int> loads)
    {
        _code = code;
        _firstSlot = new int[loads.Count + 1];
        for (int word = 0; word < loads.Count; word++)
        {
            _firstSlot[word + 1] = _firstSlot[word] + loads[word];
        }
    }

    public int Words => _firstSlot.Length - 1;

    /// <summary>The places for information bits in all the words together, numbered in the order that they are sent.</summary>
    public int Slots => _firstSlot[^1];

    public int Symbols => FirstSymbol(Words);

    /// <summary>Words of one load, except that the last takes what is left.</summary>
    public static WordTrain Of(LdpcCode code, int bits, int load) =>
        new(code, [.. Enumerable.Range(0, (int)WordsFor(bits, load)).Select(word => Math.Min(load, bits - (word * load)))]);

    /// <summary>The symbols that <see cref="Of"/> would take.</summary>
    public static long SymbolsFor(LdpcCode code, long bits, int load) => bits + (WordsFor(bits, load) * code.SentParityBits);

    public int FirstSlot(int word) => _firstSlot[word];

    public int LoadOf(int word) => _firstSlot[word + 1] - _firstSlot[word];

    /// <summary>Takes a bit for each slot, and gives a bit for each symbol.</summary>
    public void Encode(ReadOnlySpan<byte> slots, Span<byte> symbols)
    {
        Span<byte> codeword = new byte[_code.Length];
        for (int word = 0; word < Words; word++)
        {
            int load = LoadOf(word);
            slots.Slice(FirstSlot(word), load).CopyTo(codeword);
            codeword[load..].Clear();
            _code.Encode(codeword);
            codeword[..load].CopyTo(symbols[FirstSymbol(word)..]);
            codeword[_code.InformationBits.._code.SentBits].CopyTo(symbols[(FirstSymbol(word) + load)..]);
        }
    }

    /// <summary>Starts each word in a decoder, from an LLR for each symbol. Punctured bits start at 0.</summary>
    public void Start(IWordDecoder decoder, ReadOnlySpan<float> llrs)
    {
        Span<float> codeword = new float[_code.Length];
        for (int word = 0; word < Words; word++)
        {
            int load = LoadOf(word);
            llrs.Slice(FirstSymbol(word), load).CopyTo(codeword);
            codeword[load.._code.InformationBits].Fill(Llr.Certain);
            llrs[(FirstSymbol(word) + load)..FirstSymbol(word + 1)].CopyTo(codeword[_code.InformationBits..]);
            decoder.Start(word, codeword);
        }
    }

    public int FirstSymbol(int word) => _firstSlot[word] + (word * _code.SentParityBits);

    private static long WordsFor(long bits, int load) => (bits + load - 1) / load;
}
