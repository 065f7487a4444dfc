namespace Jscd.Channels.Modems;

/// <summary>The definition of a bit's LLR, over the whole constellation and in doubles. Tests hold <see cref="Demapper"/> to it.</summary>
internal sealed class ReferenceDemapper(Modulation modulation, DemapperKind kind, double noiseVariance)
{
    private readonly byte[][] _labels =
    [
        .. from label in Enumerable.Range(0, 1 << modulation.Bits)
        select Enumerable.Range(0, modulation.Bits).Select(bit => (byte)((label >> bit) & 1)).ToArray(),
    ];

    /// <summary>log P(0)/P(1) for one bit of a symbol that came through a gain.</summary>
    public double Llr(double inPhase, double quadrature, double gain, int bit)
    {
        double Metric(byte[] label)
        {
            (float x, float y) = modulation.PointOf(label);
            return -(Math.Pow(inPhase - (gain * x), 2) + Math.Pow(quadrature - (gain * y), 2)) / (2 * noiseVariance);
        }

        double LogLikelihood(int value)
        {
            double[] metrics = [.. _labels.Where(label => label[bit] == value).Select(Metric)];
            double best = metrics.Max();
            return kind == DemapperKind.MaxLog ? best : best + Math.Log(metrics.Sum(metric => Math.Exp(metric - best)));
        }

        return LogLikelihood(0) - LogLikelihood(1);
    }
}
