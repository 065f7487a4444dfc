using System.Buffers;
using System.Runtime.CompilerServices;
using Jscd.Core;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Fec.Simd;
using Jscd.Schemes.Ldpc.Framing;

namespace Jscd.Schemes.Ldpc;

/// <summary>The two parts of each bit's prior: the channel's LLR, and the bias that feedback adds to it.</summary>
internal sealed class WordPriors : IDisposable
{
    private const int BitsAhead = 256;

    private readonly DataLayout _layout;

    // By slot.
    private readonly float[] _llrs;

    // By bit.
    private readonly float[] _biases;

    public WordPriors(DataLayout layout, LlrSource received, int wordBits)
    {
        _layout = layout;
        _llrs = ArrayPool<float>.Shared.Rent(Train.Slots);
        _biases = ArrayPool<float>.Shared.Rent(Train.Slots);
        Biases.Clear();
        received.ShareOut(Train.Words, Train.WordsInPiece, wordBits, (word, llrs) => KeepLlrs(word, llrs));
    }

    public Span<float> Biases => _biases.AsSpan(0, Train.Slots);

    private WordTrain Train => _layout.Train;

    public void KeepLlrs(int word, ReadOnlySpan<float> llrs) => llrs[..Train.LoadOf(word)].CopyTo(_llrs.AsSpan(Train.FirstSlot(word)));

    /// <summary>The priors of the bits that a word carries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void OfWord(int word, Span<float> priors)
    {
        ReadOnlySpan<int> bits = _layout.BitsIn(word);
        ReadOnlySpan<float> llrs = _llrs.AsSpan(Train.FirstSlot(word), bits.Length);
        float[] biases = _biases;
        priors = priors[..bits.Length];
        for (int i = 0; i < bits.Length; i++)
        {
            Processor.Prefetch(in biases[bits[Math.Min(i + BitsAhead, bits.Length - 1)]]);
            priors[i] = llrs[i] + biases[bits[i]];
        }
    }

    /// <summary>Gives a decoder the priors of some slots, which have these biases.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(IWordDecoder decoder, ReadOnlySpan<int> slots, ReadOnlySpan<float> biases)
    {
        Span<WordBit> places = stackalloc WordBit[slots.Length];
        Span<float> priors = stackalloc float[slots.Length];
        float[] llrs = _llrs;
        for (int i = 0; i < slots.Length; i++)
        {
            priors[i] = llrs[slots[i]] + biases[i];
        }

        _layout.Locate(slots, places);
        decoder.SetPriors(places, priors);
    }

    /// <summary>Gives a decoder all the priors of its active words.</summary>
    public void SetAll(IWordDecoder decoder)
    {
        // Makes the layout's table here, where idle cores can help with it.
        _ = _layout.BitsIn(0);
        Pieces.Share(Train.Words, Train.WordsInPiece, (first, count) =>
        {
            float[] priors = ArrayPool<float>.Shared.Rent(Train.Load);
            foreach (int word in Enumerable.Range(first, count).Where(decoder.IsActive))
            {
                OfWord(word, priors);
                decoder.SetPriors(word, priors.AsSpan(0, Train.LoadOf(word)));
            }

            ArrayPool<float>.Shared.Return(priors);
        });
    }

    public void Dispose()
    {
        ArrayPool<float>.Shared.Return(_llrs);
        ArrayPool<float>.Shared.Return(_biases);
    }
}
