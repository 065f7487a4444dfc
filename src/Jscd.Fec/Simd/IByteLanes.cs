namespace Jscd.Fec.Simd;

/// <summary>Arithmetic on a vector of signed bytes of some width, so that one loop serves 512, 256 and 128 bits.</summary>
internal unsafe interface IByteLanes<TVector>
    where TVector : unmanaged
{
    static abstract TVector All(sbyte value);

    static abstract TVector AddSaturate(TVector left, TVector right);

    static abstract TVector SubtractSaturate(TVector left, TVector right);

    static abstract TVector Subtract(TVector left, TVector right);

    static abstract TVector And(TVector left, TVector right);

    static abstract TVector Xor(TVector left, TVector right);

    /// <summary>That of -128 is 128, so <see cref="Min"/> and <see cref="Max"/> take their bytes as unsigned.</summary>
    static abstract TVector Abs(TVector value);

    static abstract TVector Min(TVector left, TVector right);

    static abstract TVector Max(TVector left, TVector right);

    static abstract TVector SelectEqual(TVector left, TVector right, TVector whereEqual, TVector elsewhere);

    /// <summary>Negates the lanes in which the signs are negative.</summary>
    static abstract TVector WithSigns(TVector value, TVector signs);

    static abstract bool AnyNegative(TVector value);

    /// <summary>Multiplies unsigned bytes by a count of 256ths, which is in every pair of bytes, and rounds down.</summary>
    static abstract TVector Scale(TVector value, TVector factor);

    /// <summary>Leaves the other lanes of memory as they are.</summary>
    static abstract void StoreWhere(TVector mask, TVector value, sbyte* to);
}
