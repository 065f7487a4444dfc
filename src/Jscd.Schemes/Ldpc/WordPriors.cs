using System.Buffers;
using System.Runtime.CompilerServices;
using Jscd.Core;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Schemes.Ldpc.Framing;

namespace Jscd.Schemes.Ldpc;

/// <summary>The two parts of each bit's prior: the channel's LLR, and the bias that feedback adds to it.</summary>
internal sealed class WordPriors : IDisposable
{
    private const int BitsAhead = 256;

    private readonly DataLayout _layout;
    private readonly float[] _received;

    // By bit.
    private readonly float[] _biases;

    // Where it can, it reads the LLRs where they arrived. Otherwise they are combined into a table by slots.
    private float[] _llrs;
    private int _firstLlr;
    private int _llrsInWord;

    public WordPriors(DataLayout layout, ReceivedTrain received, int wordBits)
    {
        _layout = layout;
        _biases = ArrayPool<float>.Shared.Rent(Train.Slots);
        Pieces.Share(Train.Slots, 1 << 18, (first, count) => Array.Clear(_biases, first, count));
        _llrs = _received = received.Buffer.First.Llrs;
        _firstLlr = received.FirstSymbol;
        _llrsInWord = Train.SymbolsOf(0);
        bool ComesFirst(int word) => Train.OrderOf(word, round: 0).StartsWith(Train.LoadOf(word));
        if (received.Buffer.Retransmissions.Count > 0 || !ComesFirst(0) || !ComesFirst(Train.Words - 1))
        {
            Combine(received, wordBits);
        }
    }

    public Span<float> Biases => _biases.AsSpan(0, Train.Slots);

    private WordTrain Train => _layout.Train;

    /// <summary>Takes in all that has arrived.</summary>
    public void Combine(ReceivedTrain received, int wordBits)
    {
        _llrs = _llrs == _received ? ArrayPool<float>.Shared.Rent(Train.Slots) : _llrs;
        _firstLlr = 0;
        _llrsInWord = Train.Load;
        LlrSource source = received.Combine;
        source.ShareOut(Train.Words, Train.WordsInPiece, wordBits, (word, llrs) =>
            llrs[..Train.LoadOf(word)].CopyTo(_llrs.AsSpan(Train.FirstSlot(word)))
        );
    }

    /// <summary>The priors of the bits that a word carries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void OfWord(int word, Span<float> priors)
    {
        ReadOnlySpan<int> bits = _layout.BitsIn(word);
        ReadOnlySpan<float> llrs = _llrs.AsSpan(_firstLlr + (word * _llrsInWord), bits.Length);
        float[] biases = _biases;
        priors = priors[..bits.Length];
        ReadOnlySpan<int> ahead = bits[Math.Min(BitsAhead, bits.Length)..];
        int i = 0;
        for (; i < ahead.Length; i++)
        {
            Cache.Prefetch(in biases[ahead[i]]);
            priors[i] = llrs[i] + biases[bits[i]];
        }

        for (; i < bits.Length; i++)
        {
            priors[i] = llrs[i] + biases[bits[i]];
        }
    }

    /// <summary>Gives a decoder the priors of some slots, which have these biases.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(IWordDecoder decoder, ReadOnlySpan<int> slots, ReadOnlySpan<float> biases)
    {
        Span<WordBit> places = stackalloc WordBit[slots.Length];
        Span<float> priors = stackalloc float[slots.Length];
        _layout.Locate(slots, places);
        ReadOnlySpan<float> llrs = _llrs.AsSpan(_firstLlr);
        int llrsInWord = _llrsInWord;
        for (int i = 0; i < places.Length; i++)
        {
            priors[i] = llrs[(places[i].Word * llrsInWord) + places[i].Bit] + biases[i];
        }

        decoder.SetPriors(places, priors);
    }

    /// <summary>Gives a decoder all the priors of its active words.</summary>
    public void SetAll(IWordDecoder decoder)
    {
        _layout.PrepareToShare();
        decoder.SetAllPriors(Train.Load, (word, priors) =>
        {
            OfWord(word, priors);
            priors[Train.LoadOf(word)..].Fill(Llr.Certain);
        });
    }

    public void Dispose()
    {
        ArrayPool<float>.Shared.Return(_biases);
        if (_llrs != _received)
        {
            ArrayPool<float>.Shared.Return(_llrs);
        }
    }
}
