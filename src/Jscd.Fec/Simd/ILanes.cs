namespace Jscd.Fec.Simd;

/// <summary>A vector of floats of some width, so that one loop serves 512, 256 and 128 bits.</summary>
internal interface ILanes<TSelf>
    where TSelf : unmanaged, ILanes<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator -(TSelf left, TSelf right);

    static abstract TSelf operator *(TSelf left, TSelf right);

    static abstract TSelf operator /(TSelf left, TSelf right);

    static abstract TSelf operator &(TSelf left, TSelf right);

    static abstract TSelf operator ^(TSelf left, TSelf right);

    static abstract TSelf Abs(TSelf value);

    static abstract TSelf All(float value);

    /// <summary>The result for NaN depends on the processor, as does that of <see cref="Max"/>.</summary>
    static abstract TSelf Min(TSelf left, TSelf right);

    static abstract TSelf Max(TSelf left, TSelf right);

    /// <summary>All ones in lane i if bit i is set, and otherwise zeros.</summary>
    static abstract TSelf Mask(uint lanes);

    static abstract TSelf Select(TSelf mask, TSelf whereSet, TSelf elsewhere);

    /// <summary>Each lane gets the lane that the same lane of the indices names. Those are the bits of whole numbers.</summary>
    static abstract TSelf Shuffle(TSelf value, TSelf indices);

    /// <summary>Writes to aligned memory without first reading it into the cache. Other threads see it after a barrier.</summary>
    static abstract unsafe void StorePastCache(TSelf value, TSelf* address);

    /// <summary>Bit i says whether lane i of the left is less than that of the right.</summary>
    static abstract uint LanesBelow(TSelf left, TSelf right);
}
