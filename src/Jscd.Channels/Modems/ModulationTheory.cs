using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Jscd.Channels.Modems;

/// <summary>What a constellation does through Gaussian noise of some variance on each axis, worked out and not simulated.</summary>
internal static class ModulationTheory
{
    private const int Nodes = 64;
    private const double NoiseReach = 6;

    /// <summary>The share of bits that are wrong when each symbol is taken for the nearest point.</summary>
    public static double BitErrorRate(Modulation modulation, double noiseVariance)
    {
        if (modulation == Modulation.Psk8)
        {
            // A neighbouring sector has one wrong bit, and those beyond it two on average.
            return 2 * (PhaseTail(Math.PI / 8, noiseVariance) + PhaseTail(3 * Math.PI / 8, noiseVariance)) / modulation.Bits;
        }

        (int Label, double Level)[] row = [.. modulation.Points.Select((point, label) => (label, (double)point.X)).OrderBy(at => at.Item2)];
        double wrongBits = 0;
        for (int sent = 0; sent < row.Length; sent++)
        {
            for (int past = sent + 1; past < row.Length; past++)
            {
                // Crossing one more boundary changes one more bit, for better or worse. The other direction mirrors this one.
                int change = int.PopCount(row[sent].Label ^ row[past].Label) - int.PopCount(row[sent].Label ^ row[past - 1].Label);
                double distance = ((row[past - 1].Level + row[past].Level) / 2) - row[sent].Level;
                wrongBits += change * SpecialFunctions.Erfc(distance / Math.Sqrt(2 * noiseVariance));
            }
        }

        return wrongBits / (row.Length * modulation.PartBits);
    }

    /// <summary>The bits that a symbol can carry when all points are equally likely.</summary>
    public static double Capacity(Modulation modulation, double noiseVariance)
    {
        double deviation = Math.Sqrt(noiseVariance);
        double Doubt((float X, float Y) sent, double noiseX, double noiseY)
        {
            double odds = 0;
            foreach ((float x, float y) in modulation.Points)
            {
                double apartX = (sent.X - x) / deviation;
                double apartY = (sent.Y - y) / deviation;
                odds += Math.Exp(-(apartX * ((apartX / 2) + noiseX)) - (apartY * ((apartY / 2) + noiseY)));
            }

            return Math.Log2(odds);
        }

        // All points of the octagon are alike.
        double doubt =
            modulation == Modulation.Psk8
                ? OverNoise(x => OverNoise(y => Doubt(modulation.Points[0], x, y)))
                : modulation.Points.Average(sent => OverNoise(x => Doubt(sent, x, 0)));
        return modulation.Parts * Math.Max(0, modulation.PartBits - doubt);
    }

    private static double OverNoise(Func<double, double> figure) =>
        Integrate.GaussLegendre(noise => Normal.PDF(0, 1, noise) * figure(noise), -NoiseReach, NoiseReach, Nodes);

    // The chance that noise turns a point by more than an angle in one direction, in Craig's form.
    private static double PhaseTail(double angle, double noiseVariance) =>
        Integrate.GaussLegendre(
            around => Math.Exp(-Math.Pow(Math.Sin(angle) / Math.Sin(around), 2) / (2 * noiseVariance)),
            0,
            Math.PI - angle,
            Nodes
        ) / Math.Tau;
}
