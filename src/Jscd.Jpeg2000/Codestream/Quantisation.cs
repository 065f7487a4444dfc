namespace Jscd.Jpeg2000.Codestream;

/// <summary>A subband's step size as the codestream stores it. Reversible streams use only the exponent.</summary>
internal readonly record struct QuantiserStep(int Exponent, int Mantissa)
{
    private const int MantissaOne = 1 << 11;

    /// <summary>The largest step that can be stored and is not above <paramref name="size"/>.</summary>
    public static QuantiserStep Near(double size, int rangeBits)
    {
        int power = Math.ILogB(size);
        return new QuantiserStep(rangeBits - power, (int)((Math.ScaleB(size, -power) - 1) * MantissaOne));
    }

    // Equation E-3.
    public double Size(int rangeBits) => Math.ScaleB(1 + ((double)Mantissa / MantissaOne), rangeBits - Exponent);
}

/// <summary>What a QCD or QCC marker segment says. There is a step for each subband, from the coarsest.</summary>
internal sealed record Quantisation(int GuardBits, QuantiserStep[] Steps)
{
    /// <summary>The most bit-planes that a block may have, so that its coefficients fit 32 bits with a sign and a half step.</summary>
    public const int MaxPlanes = 30;

    public bool AllowsTooManyPlanes => GuardBits + Steps.Max(step => step.Exponent) - 1 > MaxPlanes;

    // Equation E-2, and above that the region of interest (H.1).
    public int PlanesIn(Subband band) => GuardBits + Steps[band.Index].Exponent - 1 + band.Style.RegionShift;

    public double StepSize(Subband band) => Steps[band.Index].Size(band.RangeBits);
}
