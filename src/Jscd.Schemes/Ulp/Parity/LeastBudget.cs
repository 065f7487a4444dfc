using Jscd.Jpeg2000.RateControl;
using Jscd.Schemes.Ulp.Matrix;

namespace Jscd.Schemes.Ulp.Parity;

/// <summary>Finds the least budget that holds a picture's headers. The parity depends on the budget, so it takes trials.</summary>
internal static class LeastBudget
{
    /// <returns>A line for the user, or null if no budget is enough.</returns>
    public static string? Describe(UlpSettings settings, int pixels, Func<UlpSettings, bool> fits)
    {
        decimal RateOf(long bytes) => ByteBudget.RateJustAbove(8 * bytes, pixels);
        bool Fits(long bytes) =>
            fits(
                settings.UsesPerPixel is null
                    ? settings with
                    {
                        Source = settings.Source with { BitsPerPixel = (double)RateOf(bytes) },
                    }
                    : settings with
                    {
                        UsesPerPixel = (double)RateOf(bytes),
                    }
            );

        long tooFew = (long)((settings.UsesPerPixel ?? settings.Source.BitsPerPixel) * pixels / 8);
        long enough = tooFew + 1;
        for (; !Fits(enough); (tooFew, enough) = (enough, 2 * enough))
        {
            if (enough > SideInformation.MaxFrameBytes)
            {
                return null;
            }
        }

        while (enough - tooFew > 1)
        {
            long middle = (tooFew + enough) / 2;
            (tooFew, enough) = Fits(middle) ? (tooFew, middle) : (middle, enough);
        }

        string key = settings.UsesPerPixel is null ? "source.bpp" : "channel.uses-per-pixel";
        return FormattableString.Invariant($"{key} cannot hold this picture's headers; the least is {RateOf(enough)}");
    }
}
