using System.Runtime.CompilerServices;
using Jscd.Jpeg2000.Codestream;

namespace Jscd.Jpeg2000.Memory;

/// <summary>How far the known coefficients bear a prediction out, by level and by place: 1 where they do, and 0 where it is noise.</summary>
/// <remarks>It is the mean of 2ab / (a^2 + b^2). Where little is known, a level takes after the coarser one.</remarks>
internal sealed class Agreement
{
    private const int CellLog2 = 4;

    // In coefficients. It is what the guess from the coarser level counts for against the evidence.
    private const float GuessWeight = 1;
    private const float Decay = 0.98f;
    private const float CutAt = 0.25f;
    private const float LeastEvidenceOfCut = 20;

    private readonly FloatPlane[] _trust;
    private readonly int _levels;

    public Agreement(FrameTransform transform, KnownRanges known, FloatPlane[] predicted, PlaneLender lender)
    {
        _levels = transform.Levels;
        int columns = ((predicted[0].Width - 1) >> CellLog2) + 1;
        int rows = ((predicted[0].Height - 1) >> CellLog2) + 1;
        _trust = new FloatPlane[_levels + 1];
        (float Borne, float Claimed) details = default;
        for (int resolution = 0; resolution <= _levels; resolution++)
        {
            FloatPlane borne = _trust[resolution] = lender.Zeros(columns, rows);
            FloatPlane claimed = lender.Zeros(columns, rows);
            foreach (Subband band in transform.Layout.BandsOf(0).Where(band => ResolutionOf(band) == resolution))
            {
                Gather(band, known, predicted[0], borne, claimed);
            }

            if (resolution > 0)
            {
                details = (details.Borne + Total(borne), details.Claimed + Total(claimed));
            }

            Settle(resolution, claimed);
        }

        IsCut = details.Claimed >= LeastEvidenceOfCut && details.Borne < CutAt * details.Claimed;
    }

    /// <summary>Whether the picture before is of another scene.</summary>
    public bool IsCut { get; }

    /// <summary>At a pixel of the picture.</summary>
    public float At(Subband band, int x, int y)
    {
        FloatPlane trust = _trust[ResolutionOf(band)];
        return trust.Row(Math.Min(y >> CellLog2, trust.Height - 1))[Math.Min(x >> CellLog2, trust.Width - 1)];
    }

    private static float Total(FloatPlane plane)
    {
        float total = 0;
        foreach (float sample in plane.Samples)
        {
            total += sample;
        }

        return total;
    }

    // Only a prediction well outside the dead zone can be tested. Each counts alike, so that one edge does not speak for a cell.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gather(Subband band, KnownRanges known, FloatPlane predicted, FloatPlane borne, FloatPlane claimed)
    {
        for (int y = 0; y < band.Height; y++)
        {
            ReadOnlySpan<float> middles = known.Middles[0].Row(band.Y + y).Slice(band.X, band.Width);
            ReadOnlySpan<float> reaches = known.Reaches[0].Row(band.Y + y)[band.X..];
            ReadOnlySpan<float> guesses = predicted.Row(band.Y + y)[band.X..];
            int row = (y << band.Level >> CellLog2) * borne.Width;
            for (int x = 0; x < middles.Length; x++)
            {
                if (middles[x] == 0 && Math.Abs(guesses[x]) <= 1.25f * reaches[x])
                {
                    continue;
                }

                float nearest = Math.Clamp(guesses[x], middles[x] - (reaches[x] / 2), middles[x] + (reaches[x] / 2));
                int cell = row + (x << band.Level >> CellLog2);
                borne.Array[cell] += 2 * nearest * guesses[x] / ((nearest * nearest) + (guesses[x] * guesses[x]));
                claimed.Array[cell]++;
            }
        }
    }

    private int ResolutionOf(Subband band) => band.Index == 0 ? 0 : _levels + 1 - band.Level;

    // An error of motion costs each finer level more than the one before.
    private void Settle(int resolution, FloatPlane claimed)
    {
        FloatPlane borne = _trust[resolution];
        borne.Blur();
        claimed.Blur();
        Span<float> trust = borne.Samples;
        for (int cell = 0; cell < trust.Length; cell++)
        {
            float coarser = resolution == 0 ? 1 : _trust[resolution - 1].Array[cell];
            float guess = Decay * coarser * (1 + coarser) / 2;
            trust[cell] = Math.Clamp((trust[cell] + (GuessWeight * guess)) / (claimed.Array[cell] + GuessWeight), 0, 1);
        }
    }
}
