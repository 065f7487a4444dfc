namespace Jscd.Fec.Ldpc.Decoding;

/// <summary>Decodes many words of one code together, an iteration at a time. Between iterations their priors can change.</summary>
internal interface IWordDecoder : IDisposable
{
    /// <summary>The words that have been started, and have neither converged nor been stopped.</summary>
    int ActiveWords { get; }

    /// <summary>Starts a word afresh from log P(0)/P(1) for each of its bits.</summary>
    void Start(int word, ReadOnlySpan<float> llrs);

    /// <summary>Replaces one bit's prior, and keeps all messages. A word that is not active ignores this.</summary>
    void SetPrior(int word, int bit, float llr);

    /// <summary>Runs one iteration on each active word. A word that then meets all its checks stops.</summary>
    void Iterate();

    bool IsActive(int word);

    /// <summary>The odds that the latest decision on a bit is wrong, from 0 to 1. A word that is not active gives 0.</summary>
    float OddsAgainst(int word, int bit);

    int IterationsOf(int word);

    /// <summary>The decisions after the word's latest iteration, one in each byte, whether it has converged or not.</summary>
    ReadOnlySpan<byte> BitsOf(int word);
}
