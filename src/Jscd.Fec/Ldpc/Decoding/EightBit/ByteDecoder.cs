using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Jscd.Core;

namespace Jscd.Fec.Ldpc.Decoding.EightBit;

/// <summary>Layered min-sum in bytes. Each word fills the vector lanes by itself, so words are decoded one after another.</summary>
internal sealed class ByteDecoder : IWordDecoder
{
    // Less would not repay waking another core.
    private const int EdgesInPiece = 1 << 18;

    private static readonly float[] OddsOfSteps =
    [
        .. from steps in Enumerable.Range(0, 129)
        select PortableMath.Exp(new Vector<float>(-Math.Min(steps / ByteLlr.StepsInOne, Llr.Certain)))[0],
    ];

    private readonly LayerPlan _plan;
    private readonly Func<ByteWord, bool> _iterate;
    private readonly ConcurrentQueue<IWordDecoder> _pool;
    private readonly Action<int> _iteratePiece;
    private readonly int _wordsInPiece;
    private readonly List<ByteWord> _words = [];
    private readonly List<ByteWord> _running = [];

    public ByteDecoder(LayerPlan plan, Func<ByteWord, bool> iterate, ConcurrentQueue<IWordDecoder> pool)
    {
        _plan = plan;
        _iterate = iterate;
        _pool = pool;
        _iteratePiece = IteratePiece;
        _wordsInPiece = 1 + (EdgesInPiece / (1 + plan.MessageBytes));
    }

    public int ActiveWords { get; private set; }

    public bool IsActive(int word) => _words[word].IsActive;

    public int IterationsOf(int word) => _words[word].Iterations;

    public ReadOnlySpan<byte> BitsOf(int word) => _words[word].Bits();

    public void Reset(int words)
    {
        Reserve(words);
        ActiveWords = 0;
        foreach (ByteWord word in _words)
        {
            word.IsActive = false;
            word.Iterations = 0;
        }
    }

    public void Start(int word, ReadOnlySpan<float> llrs) => Activate(word).Start(llrs);

    public void StartAll(int words, int bits, LlrSource source)
    {
        Reset(words);
        for (int word = 0; word < words; word++)
        {
            Activate(word);
        }

        source.ShareOut(words, _wordsInPiece, bits, (word, llrs) => _words[word].Start(llrs));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetPriors(ReadOnlySpan<WordBit> bits, ReadOnlySpan<float> llrs)
    {
        ReadOnlySpan<ByteWord> words = CollectionsMarshal.AsSpan(_words);
        for (int i = 0; i < bits.Length; i++)
        {
            if (words[bits[i].Word] is { IsActive: true } word)
            {
                word.SetPrior(bits[i].Bit, llrs[i]);
            }
        }
    }

    public void SetAllPriors(int bits, LlrSource source)
    {
        int[] active = [.. Enumerable.Range(0, _words.Count).Where(IsActive)];
        LlrSource byRank = (rank, llrs) => source(active[rank], llrs);
        byRank.ShareOut(active.Length, _wordsInPiece, bits, (rank, llrs) => _words[active[rank]].SetPriors(llrs));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void OddsAgainst(ReadOnlySpan<WordBit> bits, Span<float> odds)
    {
        ReadOnlySpan<ByteWord> words = CollectionsMarshal.AsSpan(_words);
        ReadOnlySpan<float> oddsOf = OddsOfSteps;
        for (int i = 0; i < bits.Length; i++)
        {
            ByteWord word = words[bits[i].Word];
            int steps = word.IsActive ? word.PosteriorOf(bits[i].Bit) : 0;
            odds[i] = word.IsActive ? oddsOf[(steps ^ (steps >> 31)) - (steps >> 31)] : 0;
        }
    }

    public void Iterate()
    {
        _running.Clear();
        foreach (ByteWord word in _words)
        {
            if (word.IsActive)
            {
                _running.Add(word);
            }
        }

        Cores.Share((_running.Count + _wordsInPiece - 1) / _wordsInPiece, _iteratePiece);
        foreach (ByteWord word in _running)
        {
            ActiveWords -= word.IsActive ? 0 : 1;
        }
    }

    public void Dispose()
    {
        Reset(0);
        _pool.Enqueue(this);
    }

    private void IteratePiece(int piece)
    {
        for (int rank = piece * _wordsInPiece; rank < Math.Min(_running.Count, (piece + 1) * _wordsInPiece); rank++)
        {
            _running[rank].NoteIteration(_iterate(_running[rank]));
        }
    }

    private ByteWord Activate(int number)
    {
        Reserve(number + 1);
        ByteWord word = _words[number];
        ActiveWords += word.IsActive ? 0 : 1;
        word.IsActive = true;
        return word;
    }

    private void Reserve(int words)
    {
        while (_words.Count < words)
        {
            _words.Add(new ByteWord(_plan));
        }
    }
}
