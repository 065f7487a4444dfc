namespace Jscd.Jpeg2000.Search;

/// <summary>What a search is told of each bit of a frame, in the steps of <see cref="SoftBits"/>.</summary>
internal interface ISoftBits
{
    /// <summary>Whether each bit is either erased, with a value of 0, or certain.</summary>
    bool IsExact { get; }

    /// <param name="bit">Its place in the data.</param>
    /// <param name="guessed">The guess's latest bits that had a value of 0, with the last lowest. A code may tie this one to them.</param>
    sbyte At(int bit, uint guessed);
}

/// <summary>Values that hold whatever is guessed.</summary>
internal sealed class IndependentBits(sbyte[] values) : ISoftBits
{
    public bool IsExact => false;

    public sbyte At(int bit, uint guessed) => values[bit];
}
