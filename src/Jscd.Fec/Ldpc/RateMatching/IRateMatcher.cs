namespace Jscd.Fec.Ldpc.RateMatching;

/// <summary>
/// Chooses the bits of a word that are sent, and their order. A word's load is the information bits that it uses. The rest
/// are zeros that both ends know and nobody sends.
/// </summary>
internal interface IRateMatcher
{
    int Versions { get; }

    IRateMatcher ForBitsPerSymbol(int bitsPerSymbol);

    /// <summary>The bits that are sent of a word with this load, which are as many in every version.</summary>
    int SentBitsFor(int load);

    SentOrder OrderOf(int load, int version);
}

/// <summary>Consecutive bits of a word.</summary>
internal readonly record struct BitRun(int First, int Length)
{
    public int End => First + Length;

    /// <summary>Its bits from one up to another, which may be none.</summary>
    public BitRun Within(int first, int end) => new(Math.Max(First, first), Math.Max(0, Math.Min(End, end) - Math.Max(First, first)));
}
