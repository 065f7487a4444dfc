using System.Runtime.CompilerServices;

namespace Jscd.Jpeg2000.RateControl;

/// <summary>The PSNR that each prefix of a codestream gives, by the encoder's own count of what each pass is worth.</summary>
/// <param name="Bytes">Where each step begins, in rising order from 0.</param>
/// <param name="PsnrDb">The quality from there on.</param>
internal sealed record QualityCurve(int[] Bytes, float[] PsnrDb)
{
    public double PsnrDbAt(long bytes) => PsnrDb[StepAt(bytes)];

    /// <summary>The same, for a caller whose bytes move a little at a time.</summary>
    /// <param name="bytes">Not below 0.</param>
    /// <param name="step">Any step, which it moves to the one that holds them.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double PsnrDbAt(long bytes, ref int step)
    {
        bool isInStep = Bytes[step] <= bytes && (step + 1 == Bytes.Length || bytes < Bytes[step + 1]);
        if (!isInStep)
        {
            bool isInStepBefore = bytes < Bytes[step] && Bytes[step - 1] <= bytes;
            step = isInStepBefore ? step - 1 : StepAt(bytes);
        }

        return PsnrDb[step];
    }

    // The search has no branch to guess.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int StepAt(long bytes)
    {
        int[] starts = Bytes;
        int step = 0;
        for (int left = starts.Length; left > 1; left -= left / 2)
        {
            step += (left / 2) & ~(int)((bytes - starts[step + (left / 2)]) >> 63);
        }

        return step;
    }
}
