using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Schemes.Ldpc.Framing;

namespace Jscd.Schemes.Ldpc;

/// <summary>A frame's codewords while they are being decoded, seen as the pass data that they carry.</summary>
internal sealed class DataWords : IDisposable
{
    /// <summary>The most bits whose priors one call sets.</summary>
    public const int BatchBits = 512;

    private readonly ReceivedTrain _received;
    private readonly byte[] _slots;
    private readonly int[] _iterationsSeen;
    private readonly int[] _iterationsBeforeRestart;
    private readonly byte[] _data;
    private readonly WordBit[] _places = new WordBit[BatchBits];
    private readonly float[] _priors = new float[BatchBits];
    private readonly List<float[]> _lent = [];
    private IWordDecoder _decoder;
    private float[] _wordLlrs;
    private float[]? _channelLlrs;
    private float[]? _gains;

    // The latest bias of each bit, which a word keeps when it starts again.
    private float[]? _biases;

    public DataWords(DataLayout layout, ReceivedTrain received, IWordDecoder decoder, int wordBits)
    {
        Layout = layout;
        _received = received;
        _decoder = decoder;
        _wordLlrs = new float[wordBits];
        _slots = new byte[Train.Slots];
        _iterationsSeen = new int[Train.Words];
        _iterationsBeforeRestart = new int[Train.Words];
        _data = new byte[Train.Slots / 8];
        for (int word = 0; word < Train.Words; word++)
        {
            Start(word);
        }
    }

    public DataLayout Layout { get; }

    /// <summary>Only <see cref="Restart"/> and <see cref="BiasesFrom"/> need them, and they are a megabyte to write.</summary>
    public bool KeepsBiases { get; init; } = true;

    public int DataLength => _data.Length;

    /// <summary>The pass data that the latest verdict was given for.</summary>
    public byte[]? Judged { get; set; }

    /// <summary>The words that do not yet meet their checks.</summary>
    public int OpenWords => _decoder.ActiveWords;

    /// <summary>The bits whose priors have been set or whose odds have been read, each as often as that was.</summary>
    public long HeededBits { get; private set; }

    private WordTrain Train => Layout.Train;

    // A pass's symbols are strewn over the frame, so they are put in the order of the data once, if feedback needs them.
    private float[] ChannelLlrs => _channelLlrs ??= GatherLlrs();

    private float[] Biases => _biases ??= BorrowZeros();

    public void Iterate() => _decoder.Iterate();

    public int[] Iterations() => [.. _iterationsBeforeRestart.Select((before, word) => before + _decoder.IterationsOf(word))];

    public int[] FailedWords() => [.. Enumerable.Range(0, Train.Words).Where(word => _received.HasFailed(_decoder, word))];

    /// <summary>Starts some words again in another decoder, from all that has arrived. The rest keep their decisions.</summary>
    public void Restart(int[] words, IWordDecoder decoder, int wordBits)
    {
        Decisions();
        Iterations().CopyTo(_iterationsBeforeRestart, 0);
        Array.Clear(_iterationsSeen);
        _decoder.Dispose();
        _decoder = decoder;
        _decoder.Reset(Train.Words);
        _wordLlrs = new float[wordBits];
        Array.ForEach(words, Start);
    }

    /// <summary>The hard decisions after the latest iteration.</summary>
    public ReadOnlySpan<byte> Decisions()
    {
        for (int word = 0; word < Train.Words; word++)
        {
            if (_iterationsSeen[word] != _decoder.IterationsOf(word))
            {
                _iterationsSeen[word] = _decoder.IterationsOf(word);
                Span<byte> known = _slots.AsSpan(Train.FirstSlot(word), Train.LoadOf(word));
                PackedBits.CopyChanges(_decoder.BitsOf(word), known, Layout.BitsIn(word), _data);
            }
        }

        return _data;
    }

    /// <summary>+1 for each bit from a byte on that <see cref="Decisions"/> last gave as 0, and -1 for each 1.</summary>
    public void Signs(int firstByte, Span<float> signs) => PackedBits.ToSigns(_data.AsSpan(firstByte), signs);

    /// <summary>The same for the values that the latest verdict was given for, which the decisions may have moved on from.</summary>
    public void JudgedSigns(int firstByte, Span<float> signs) => PackedBits.ToSigns((Judged ?? _data).AsSpan(firstByte), signs);

    /// <summary>Sets the prior of each bit from one on to the channel's LLR plus a bias, unless its word has converged.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Bias(int firstBit, ReadOnlySpan<float> biases)
    {
        Span<float> priors = _priors.AsSpan(0, biases.Length);
        TensorPrimitives.Add(ChannelLlrs.AsSpan(firstBit, biases.Length), biases, priors);
        if (KeepsBiases)
        {
            biases.CopyTo(Biases.AsSpan(firstBit));
        }

        _decoder.SetPriors(Layout.Places.Slice(firstBit, biases.Length), priors);
        HeededBits += biases.Length;
    }

    /// <summary>The same for bits that are not consecutive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Bias(ReadOnlySpan<int> bits, ReadOnlySpan<float> biases)
    {
        ReadOnlySpan<WordBit> all = Layout.Places;
        (float[] llrs, WordBit[] places, float[] priors) = (ChannelLlrs, _places, _priors);
        for (int i = 0; i < bits.Length; i++)
        {
            (places[i], priors[i]) = (all[bits[i]], llrs[bits[i]] + biases[i]);
        }

        for (int i = 0; KeepsBiases && i < bits.Length; i++)
        {
            Biases[bits[i]] = biases[i];
        }

        _decoder.SetPriors(places.AsSpan(0, bits.Length), priors.AsSpan(0, bits.Length));
        HeededBits += bits.Length;
    }

    /// <summary>The odds that the decision is wrong, for each bit from one on. They are 0 once its word has converged.</summary>
    public void OddsAgainst(int firstBit, Span<float> odds)
    {
        _decoder.OddsAgainst(Layout.Places.Slice(firstBit, odds.Length), odds);
        HeededBits += odds.Length;
    }

    /// <summary>What was last added to the channel's LLR of each bit from one on.</summary>
    public ReadOnlySpan<float> BiasesFrom(int firstBit) => Biases.AsSpan(firstBit);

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
    public float? GainOf(int bit) =>
        _received.Buffer.First.Gains is not null && (_gains ??= GatherGains())[bit] is var gain and not float.NaN ? gain : null;

    public void Dispose()
    {
        _decoder.Dispose();
        _lent.ForEach(array => ArrayPool<float>.Shared.Return(array));
        _lent.Clear();
    }

    private void Start(int word)
    {
        _received.Combine(word, _wordLlrs);
        ReadOnlySpan<int> bits = _biases is null ? [] : Layout.BitsIn(word);
        for (int i = 0; i < bits.Length; i++)
        {
            ChannelLlrs[bits[i]] = _wordLlrs[i];
            _wordLlrs[i] += Biases[bits[i]];
        }

        _decoder.Start(word, _wordLlrs);
    }

    // A punctured bit met no gain.
    private float[] GatherGains()
    {
        float[] ofBit = Borrow();
        for (int bit = 0; bit < Train.Slots; bit++)
        {
            ofBit[bit] = _received.GainOf(Layout.Places[bit]) ?? float.NaN;
        }

        return ofBit;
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
            ReadOnlySpan<int> bits = Layout.BitsIn(word);
            Span<float> llrs = _wordLlrs;
            _received.Combine(word, llrs);
            for (int i = 0; i < bits.Length; i++)
            {
                ofBit[bits[i]] = llrs[i];
            }
        }

        return ofBit;
    }
}
