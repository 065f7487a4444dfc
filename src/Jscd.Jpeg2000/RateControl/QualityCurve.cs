namespace Jscd.Jpeg2000.RateControl;

/// <summary>The PSNR that each prefix of a codestream gives, by the encoder's own count of what each pass is worth.</summary>
/// <param name="Bytes">Where each step begins, in rising order from 0.</param>
/// <param name="PsnrDb">The quality from there on.</param>
internal sealed record QualityCurve(int[] Bytes, float[] PsnrDb)
{
    public double PsnrDbAt(long bytes)
    {
        int found = Array.BinarySearch(Bytes, (int)Math.Clamp(bytes, 0, int.MaxValue));
        return PsnrDb[found >= 0 ? found : ~found - 1];
    }
}
