using System.Buffers;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Jscd.Core;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Schemes.Ldpc.Framing;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Ldpc;

/// <summary>A frame's codewords while they are being decoded, seen as the pass data that they carry.</summary>
internal sealed class DataWords : IDisposable
{
    /// <summary>The most bits whose priors one call sets.</summary>
    public const int BatchBits = 512;

    private readonly DataLayout _layout;
    private readonly Reception _reception;
    private readonly IWordDecoder _decoder;
    private readonly byte[] _slots;
    private readonly int[] _iterationsSeen;
    private readonly byte[] _data;
    private readonly int[] _firstSymbols;
    private readonly WordBit[] _places = new WordBit[BatchBits];
    private readonly float[] _priors = new float[BatchBits];
    private readonly List<float[]> _lent = [];
    private float[]? _channelLlrs;

    public DataWords(DataLayout layout, Reception reception, int firstSymbol, IWordDecoder decoder)
    {
        (_layout, _reception, _decoder) = (layout, reception, decoder);
        _firstSymbols = [.. Enumerable.Range(0, Train.Words).Select(word => firstSymbol + Train.FirstSymbol(word))];
        (_slots, _iterationsSeen, _data) = (new byte[Train.Slots], new int[Train.Words], new byte[Train.Slots / 8]);
        Train.Start(decoder, reception.Llrs.AsSpan(firstSymbol));
    }

    public int DataLength => _data.Length;

    /// <summary>The pass data that the latest verdict was given for.</summary>
    public byte[]? Judged { get; set; }

    /// <summary>The words that do not yet meet their checks.</summary>
    public int OpenWords => _decoder.ActiveWords;

    /// <summary>The bits whose priors have been set or whose odds have been read, each as often as that was.</summary>
    public long HeededBits { get; private set; }

    private WordTrain Train => _layout.Train;

    // A pass's symbols are strewn over the frame, so they are put in the order of the data once, if feedback needs them.
    private float[] ChannelLlrs => _channelLlrs ??= GatherLlrs();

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
                CopyChanges(_decoder.BitsOf(word), _slots.AsSpan(Train.FirstSlot(word), Train.LoadOf(word)), _layout.BitsIn(word));
            }
        }

        return _data;
    }

    /// <summary>+1 for each bit from a byte on that <see cref="Decisions"/> last gave as 0, and -1 for each 1.</summary>
    public void Signs(int firstByte, Span<float> signs) => ToSigns(_data.AsSpan(firstByte), signs);

    /// <summary>The same for the values that the latest verdict was given for, which the decisions may have moved on from.</summary>
    public void JudgedSigns(int firstByte, Span<float> signs) => ToSigns((Judged ?? _data).AsSpan(firstByte), signs);

    /// <summary>Sets the prior of each bit from one on to the channel's LLR plus a bias, unless its word has converged.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Bias(int firstBit, ReadOnlySpan<float> biases)
    {
        Span<float> priors = _priors.AsSpan(0, biases.Length);
        TensorPrimitives.Add(ChannelLlrs.AsSpan(firstBit, biases.Length), biases, priors);
        _decoder.SetPriors(_layout.Places.Slice(firstBit, biases.Length), priors);
        HeededBits += biases.Length;
    }

    /// <summary>The same for bits that are not consecutive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Bias(ReadOnlySpan<int> bits, ReadOnlySpan<float> biases)
    {
        ReadOnlySpan<WordBit> all = _layout.Places;
        (float[] llrs, WordBit[] places, float[] priors) = (ChannelLlrs, _places, _priors);
        for (int i = 0; i < bits.Length; i++)
        {
            (places[i], priors[i]) = (all[bits[i]], llrs[bits[i]] + biases[i]);
        }

        _decoder.SetPriors(places.AsSpan(0, bits.Length), priors.AsSpan(0, bits.Length));
        HeededBits += bits.Length;
    }

    /// <summary>The odds that the decision is wrong, for each bit from one on. They are 0 once its word has converged.</summary>
    public void OddsAgainst(int firstBit, Span<float> odds)
    {
        _decoder.OddsAgainst(_layout.Places.Slice(firstBit, odds.Length), odds);
        HeededBits += odds.Length;
    }

    /// <summary>A zero for each bit, and perhaps more. It is lent until disposal, since a megabyte is costly to allocate.</summary>
    public float[] BorrowZeros()
    {
        float[] zeros = Borrow();
        Array.Clear(zeros, 0, Train.Slots);
        return zeros;
    }

    public bool StandsAsJudged(JudgedRun run) =>
        Judged is null || Judged.AsSpan(run.Start, run.Length).SequenceEqual(_data.AsSpan(run.Start, run.Length));

    /// <summary>The fading gain that a bit met, if the receiver knows it.</summary>
    public float? GainOf(int bit) => _reception.Gains?[_firstSymbols[_layout.WordOf(bit)] + _layout.Places[bit].Bit];

    public void Dispose()
    {
        _decoder.Dispose();
        _lent.ForEach(array => ArrayPool<float>.Shared.Return(array));
        _lent.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ToSigns(ReadOnlySpan<byte> packed, Span<float> signs)
    {
        Span<Vector128<float>> nibbles = MemoryMarshal.Cast<float, Vector128<float>>(signs);
        for (int i = 0; i < nibbles.Length; i++)
        {
            Vector128<int> atTop = Vector128.Create(packed[i >> 1] << (24 + (4 * (i & 1)))) * Vector128.Create(1, 2, 4, 8);
            nibbles[i] = Vector128<float>.One | (atTop.AsSingle() & Vector128.Create(-0f));
        }
    }

    private float[] Borrow()
    {
        _lent.Add(ArrayPool<float>.Shared.Rent(Train.Slots));
        return _lent[^1];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float[] GatherLlrs()
    {
        float[] ofBit = Borrow();
        for (int word = 0; word < Train.Words; word++)
        {
            ReadOnlySpan<int> bits = _layout.BitsIn(word);
            ReadOnlySpan<float> llrs = _reception.Llrs.AsSpan(_firstSymbols[word], bits.Length);
            for (int i = 0; i < bits.Length; i++)
            {
                ofBit[bits[i]] = llrs[i];
            }
        }

        return ofBit;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CopyChanges(ReadOnlySpan<byte> decided, Span<byte> known, ReadOnlySpan<int> bits)
    {
        Span<byte> data = _data;
        int slot = 0;
        for (; slot <= known.Length - Vector128<byte>.Count; slot += Vector128<byte>.Count)
        {
            Vector128<byte> isSame = Vector128.Equals(Vector128.Create(decided[slot..]), Vector128.Create<byte>(known[slot..]));
            for (uint changed = (~isSame).ExtractMostSignificantBits(); changed != 0; changed &= changed - 1)
            {
                Bits.Flip(data, bits[slot + BitOperations.TrailingZeroCount(changed)]);
            }
        }

        for (; slot < known.Length; slot++)
        {
            if (decided[slot] != known[slot])
            {
                Bits.Flip(data, bits[slot]);
            }
        }

        decided[..known.Length].CopyTo(known);
    }
}
