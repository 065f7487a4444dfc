namespace Jscd.Fec.Ldpc.Decoding;

/// <summary>Decodes many words of one code together, an iteration at a time. Between iterations their priors can change.</summary>
/// <remarks>Several threads may set priors and ask for odds at once, for different bits.</remarks>
internal interface IWordDecoder : IDisposable
{
    /// <summary>The words that have been started, and have neither converged nor been stopped.</summary>
    int ActiveWords { get; }

    /// <summary>Stops all words, and makes this many ready to be asked about, as words that have had no iteration.</summary>
    void Reset(int words);

    /// <summary>Starts a word afresh from log P(0)/P(1) for each of its bits.</summary>
    void Start(int word, ReadOnlySpan<float> llrs);

    /// <summary>Stops all words and starts the first ones, each of so many bits. Idle cores may share the work.</summary>
    void StartAll(int words, int bits, LlrSource source) =>
        source.ShareOut(words, Math.Max(1, words), bits, (word, llrs) => Start(word, llrs));

    /// <summary>Replaces some bits' priors, and keeps all messages. A word that is not active ignores this.</summary>
    /// <remarks>Each bit is on a cache line of its own, so asking for many at once lets the waits overlap.</remarks>
    void SetPriors(ReadOnlySpan<WordBit> bits, ReadOnlySpan<float> llrs);

    /// <summary>The same for so many first bits of every active word. Idle cores may share the work.</summary>
    void SetAllPriors(int bits, LlrSource source);

    /// <summary>Runs one iteration on each active word. A word that then meets all its checks stops.</summary>
    void Iterate();

    bool IsActive(int word);

    /// <summary>The odds that the latest decision on each bit is wrong, from 0 to 1. A word that is not active gives 0.</summary>
    void OddsAgainst(ReadOnlySpan<WordBit> bits, Span<float> odds);

    int IterationsOf(int word);

    /// <summary>The decisions after the word's latest iteration, one in each byte, whether it has converged or not.</summary>
    ReadOnlySpan<byte> BitsOf(int word);
}
