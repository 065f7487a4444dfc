using Jscd.Jpeg2000.Coding;
using Jscd.Jpeg2000.Encoders;

namespace Jscd.Jpeg2000.RateControl;

/// <summary>A generous guess at the steepest slope among the passes that a block has yet to code.</summary>
/// <remarks>
/// Slopes fall fourfold with each bit-plane, so they are reckoned here in squares of the plane's step, for each byte. No useful
/// bound exists, since an adaptive coder can spend almost nothing on a regular pattern. A guess that is too low leaves a good pass
/// out of the codestream, which is still valid and within its budget.
/// </remarks>
internal static class SlopeForecast
{
    // A newly significant coefficient gains 2.25 on average, and takes about half a byte in a propagation pass and more in a clean-up.
    private const double Propagation = 8;
    private const double LaterInPlane = 5;

    // A block that has done better than that may do better still.
    private const double Improvement = 1.5;
    private const int RecentPasses = 3;

    // Above this regularity, signs and magnitudes start to come cheaply.
    private const double UsualRegularity = 0.6;

    /// <returns>In the unit of <see cref="TruncationPoint.Slope"/>, and 0 for a block that is complete.</returns>
    public static double Ceiling(ReadOnlySpan<CodedPass> passes, int planes, double stepEnergy, double regularity)
    {
        if (passes.Length == CodingPass.CountFor(planes))
        {
            return 0;
        }

        double EnergyAt(int pass) => stepEnergy * (1L << (2 * CodingPass.PlaneOf(pass, planes)));
        int next = passes.Length;
        double slope = next == 0 || CodingPass.IsPropagation(next) ? Propagation : LaterInPlane;
        double cheapness = Math.Max(1, (1 - UsualRegularity) / Math.Max(1 - regularity, 0.01));
        slope *= cheapness * cheapness;
        for (int pass = Math.Max(0, next - RecentPasses); pass < next; pass++)
        {
            // A propagation pass says little about the two after it, unless it was far better than usual.
            double margin = CodingPass.IsPropagation(pass) && !CodingPass.IsPropagation(next) ? 1 : Improvement;
            slope = Math.Max(slope, margin * passes[pass].DistortionGain / (passes[pass].Length + 1) / EnergyAt(pass));
        }

        return slope * EnergyAt(next);
    }
}
