using Jscd.Core;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Schemes.Ldpc.Framing;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Ldpc;

/// <summary>A frame's codewords while they are being decoded, seen as the pass data that they carry.</summary>
internal sealed class DataWords : IDisposable
{
    private readonly DataLayout _layout;
    private readonly Reception _reception;
    private readonly int _firstSymbol;
    private readonly IWordDecoder _decoder;
    private readonly byte[] _slots;
    private readonly int[] _iterationsSeen;
    private readonly byte[] _data;

    public DataWords(DataLayout layout, Reception reception, int firstSymbol, IWordDecoder decoder)
    {
        (_layout, _reception, _firstSymbol, _decoder) = (layout, reception, firstSymbol, decoder);
        (_slots, _iterationsSeen, _data) = (new byte[Train.Slots], new int[Train.Words], new byte[Train.Slots / 8]);
        Train.Start(decoder, reception.Llrs.AsSpan(firstSymbol));
    }

    public int DataLength => _data.Length;

    /// <summary>The pass data that the latest verdict was given for.</summary>
    public byte[]? Judged { get; set; }

    /// <summary>The words that do not yet meet their checks.</summary>
    public int OpenWords => _decoder.ActiveWords;

    private WordTrain Train => _layout.Train;

    public void Iterate() => _decoder.Iterate();

    public int[] Iterations() => [.. Enumerable.Range(0, Train.Words).Select(_decoder.IterationsOf)];

    /// <summary>The hard decisions after the latest iteration.</summary>
    public ReadOnlySpan<byte> Decisions()
    {
        for (int word = 0; word < Train.Words; word++)
        {
            if (_iterationsSeen[word] != _decoder.IterationsOf(word))
            {
                _iterationsSeen[word] = _decoder.IterationsOf(word);
                CopyChanges(_decoder.BitsOf(word)[..Train.LoadOf(word)], Train.FirstSlot(word));
            }
        }

        return _data;
    }

    /// <summary>Whether a bit's word is still being decoded.</summary>
    public bool IsOpen(int bit) => _decoder.IsActive(_layout.WordOf(bit));

    /// <summary>+1 for a bit that <see cref="Decisions"/> last gave as 0, and -1 for a 1.</summary>
    public int SignOf(int bit) => 1 - (2 * Bits.At(_data, bit));

    /// <summary>Sets a bit's prior to the channel's LLR plus a bias.</summary>
    public void Bias(int bit, float bias) => _decoder.SetPrior(_layout.WordOf(bit), IndexOf(bit), _reception.Llrs[SymbolOf(bit)] + bias);

    /// <summary>The odds that the decision on a bit is wrong. They are 0 once its word has converged.</summary>
    public float OddsAgainst(int bit) => _decoder.OddsAgainst(_layout.WordOf(bit), IndexOf(bit));

    /// <summary>The same for the value that the latest verdict was given for, which the decision may have moved on from.</summary>
    public int JudgedSignOf(int bit) => 1 - (2 * Bits.At(Judged ?? _data, bit));

    public bool StandsAsJudged(JudgedRun run) => Judged is null || Judged.AsSpan(run.Start, run.Length).SequenceEqual(_data.AsSpan(run.Start, run.Length));

    /// <summary>The fading gain that a bit met, if the receiver knows it.</summary>
    public float? GainOf(int bit) => _reception.Gains?[SymbolOf(bit)];

    public void Dispose() => _decoder.Dispose();

    private int IndexOf(int bit) => _layout.SlotOf(bit) - Train.FirstSlot(_layout.WordOf(bit));

    private int SymbolOf(int bit) => _firstSymbol + Train.FirstSymbol(_layout.WordOf(bit)) + IndexOf(bit);

    private void CopyChanges(ReadOnlySpan<byte> bits, int firstSlot)
    {
        Span<byte> known = _slots.AsSpan(firstSlot, bits.Length);
        for (int i = 0; (i += bits[i..].CommonPrefixLength(known[i..])) < bits.Length; i++)
        {
            known[i] = bits[i];
            Bits.Flip(_data, _layout.BitIn(firstSlot + i));
        }
    }
}
