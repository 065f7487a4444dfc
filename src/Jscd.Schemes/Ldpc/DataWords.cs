using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Schemes.Ldpc.Framing;

namespace Jscd.Schemes.Ldpc;

/// <summary>A frame's codewords while they are being decoded, seen as the pass data that they carry.</summary>
/// <remarks>After <see cref="PrepareToShare"/>, several threads may read signs and odds and set priors at once, for different bits.</remarks>
internal sealed class DataWords : IDisposable
{
    /// <summary>The most bits whose priors one call sets.</summary>
    public const int BatchBits = 512;

    // Setting one prior where it lies, which misses the cache, costs about as much as setting so many in a row.
    private const int ScatteredCost = 6;

    private readonly ReceivedTrain _received;
    private readonly DecidedData _decided;
    private readonly int[] _iterationsBeforeRestart;
    private readonly SharedCount _heededBits = new();
    private readonly List<float[]> _lent = [];
    private IWordDecoder _decoder;
    private int _wordBits;
    private bool _isDisposed;
    private int _biasingDepth;
    private bool _setsAllAfter;
    private float[]? _gains;
    private WordPriors? _priors;

    /// <summary>Takes over the layout and the decoder, and gives both up on disposal.</summary>
    public DataWords(DataLayout layout, ReceivedTrain received, IWordDecoder decoder, int wordBits)
    {
        Layout = layout;
        _received = received;
        _decoder = decoder;
        _wordBits = wordBits;
        _decided = new DecidedData(layout);
        _iterationsBeforeRestart = new int[Train.Words];
        decoder.StartAll(Train.Words, wordBits, received.Combine);
    }

    public DataLayout Layout { get; }

    public int DataLength => _decided.Bytes.Length;

    /// <summary>The pass data that the latest verdict was given for.</summary>
    public byte[]? Judged { get; set; }

    /// <summary>The words that do not yet meet their checks.</summary>
    public int OpenWords => _decoder.ActiveWords;

    /// <summary>The bits whose priors have been set or whose odds have been read, each as often as that was.</summary>
    public long HeededBits => _heededBits.Total;

    private WordTrain Train => Layout.Train;

    // Only feedback needs them.
    private WordPriors Priors => _priors ??= new WordPriors(Layout, _received, _wordBits);

    public void Iterate() => _decoder.Iterate();

    public int[] Iterations() => [.. _iterationsBeforeRestart.Select((before, word) => before + _decoder.IterationsOf(word))];

    public int[] FailedWords() => [.. Enumerable.Range(0, Train.Words).Where(word => _received.HasFailed(_decoder, word))];

    /// <summary>Starts some words again in another decoder, from all that has arrived. The rest keep their decisions.</summary>
    public void Restart(int[] words, IWordDecoder decoder, int wordBits)
    {
        Decisions();
        Iterations().CopyTo(_iterationsBeforeRestart, 0);
        _decided.Restart();
        _decoder.Dispose();
        _decoder = decoder;
        _decoder.Reset(Train.Words);
        _wordBits = wordBits;
        _priors?.Combine(_received, wordBits);
        float[] llrs = new float[wordBits];
        Array.ForEach(words, word => Start(word, llrs));
    }

    /// <summary>The hard decisions after the latest iteration.</summary>
    public ReadOnlySpan<byte> Decisions()
    {
        _decided.Update(_decoder);
        return _decided.Bytes;
    }

    /// <summary>+1 for each bit from a byte on that <see cref="Decisions"/> last gave as 0, and -1 for each 1.</summary>
    public void Signs(int firstByte, Span<float> signs) => PackedBits.ToSigns(_decided.Bytes.AsSpan(firstByte), signs);

    /// <summary>The same for the values that the latest verdict was given for, which the decisions may have moved on from.</summary>
    public void JudgedSigns(int firstByte, Span<float> signs) => PackedBits.ToSigns((Judged ?? _decided.Bytes).AsSpan(firstByte), signs);

    /// <summary>Makes what biasing needs, which two threads must not both do on first use.</summary>
    public void PrepareToShare() => _ = (Layout.Slots.Length, Priors);

    /// <summary>Runs work that biases about so many bits. If they are many, all priors are set together once the outermost call ends.</summary>
    /// <remarks>Until then, only <see cref="Unbias"/> shows in the odds.</remarks>
    public void BiasTogether(long bits, Action work)
    {
        _setsAllAfter |= bits * ScatteredCost > (long)OpenWords * Train.Load;
        _biasingDepth++;
        work();
        if (--_biasingDepth == 0)
        {
            Settle();
        }
    }

    /// <summary>Makes every bias so far, and those that follow, show in the odds.</summary>
    public void Settle()
    {
        if (_setsAllAfter)
        {
            Priors.SetAll(_decoder);
            _setsAllAfter = false;
        }
    }

    /// <summary>Gives some bits the channel's LLRs again, at once.</summary>
    public void Unbias(int firstBit, int bits)
    {
        Span<float> biases = Priors.Biases.Slice(firstBit, bits);
        if (MemoryMarshal.Cast<float, int>(biases).ContainsAnyExcept(0))
        {
            biases.Clear();
            Priors.Set(_decoder, Layout.Slots.Slice(firstBit, bits), biases);
        }

        _heededBits.Add(bits);
    }

    /// <summary>Sets the prior of each bit from one on to the channel's LLR plus a bias, unless its word has converged.</summary>
    public void Bias(int firstBit, ReadOnlySpan<float> biases)
    {
        biases.CopyTo(Priors.Biases[firstBit..]);
        Set(Layout.Slots.Slice(firstBit, biases.Length), biases);
    }

    /// <summary>The same for bits that are not consecutive. It spoils their numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Bias(Span<int> bits, ReadOnlySpan<float> biases)
    {
        Span<float> kept = Priors.Biases;
        ReadOnlySpan<int> slots = Layout.Slots;
        for (int i = 0; i < bits.Length; i++)
        {
            kept[bits[i]] = biases[i];
            bits[i] = slots[bits[i]];
        }

        Set(bits, biases);
    }

    /// <summary>The odds that the decision is wrong, for each bit from one on. They are 0 once its word has converged.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void OddsAgainst(int firstBit, Span<float> odds)
    {
        Span<WordBit> places = stackalloc WordBit[odds.Length];
        Layout.Locate(Layout.Slots.Slice(firstBit, odds.Length), places);
        _decoder.OddsAgainst(places, odds);
        _heededBits.Add(odds.Length);
    }

    /// <summary>What was last added to the channel's LLR of each bit from one on.</summary>
    public ReadOnlySpan<float> BiasesFrom(int firstBit) => Priors.Biases[firstBit..];

    /// <summary>A zero for each bit, and perhaps more. It is lent until disposal, since a megabyte is costly to allocate.</summary>
    public float[] BorrowZeros()
    {
        float[] zeros = ArrayPool<float>.Shared.Rent(Train.Slots);
        _lent.Add(zeros);
        Array.Clear(zeros, 0, Train.Slots);
        return zeros;
    }

    public bool StandsAsJudged(JudgedRun run) =>
        Judged is null || Judged.AsSpan(run.Start, run.Length).SequenceEqual(_decided.Bytes.AsSpan(run.Start, run.Length));

    /// <summary>The fading gain that a bit met, if the receiver knows it.</summary>
    public float? GainOf(int bit) =>
        _received.Buffer.First.Gains is not null && (_gains ??= GatherGains())[bit] is var gain and not float.NaN ? gain : null;

    public void Dispose()
    {
        if (_isDisposed)
        {
            return;
        }

        _isDisposed = true;
        _decoder.Dispose();
        _priors?.Dispose();
        Layout.Release();
        _decided.Dispose();
        _lent.ForEach(array => ArrayPool<float>.Shared.Return(array));
    }

    private void Set(ReadOnlySpan<int> slots, ReadOnlySpan<float> biases)
    {
        if (!_setsAllAfter)
        {
            Priors.Set(_decoder, slots, biases);
        }

        _heededBits.Add(slots.Length);
    }

    // A word keeps its biases when it starts again.
    private void Start(int word, Span<float> llrs)
    {
        _received.Combine(word, llrs);
        _priors?.OfWord(word, llrs);
        _decoder.Start(word, llrs);
    }

    // A punctured bit met no gain.
    private float[] GatherGains()
    {
        float[] ofBit = BorrowZeros();
        for (int bit = 0; bit < Train.Slots; bit++)
        {
            ofBit[bit] = _received.GainOf(Layout.PlaceOf(bit)) ?? float.NaN;
        }

        return ofBit;
    }
}
