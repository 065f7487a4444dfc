using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace Jscd.Channels.Fading;

/// <summary>The law of a gain that is a steady ray plus Gaussian scatter, of power 1 in all. With no ray it is Rayleigh's.</summary>
/// <param name="k">The ray's power over the scatter's.</param>
internal readonly struct Rice(double k)
{
    public const double MaxK = 10_000;

    // Half the square root of pi.
    private const float RayleighMean = 0.886226925f;

    // A gain of 0 could not be divided by.
    private const float LeastPower = 1e-8f;

    private readonly float _ray = (float)Math.Sqrt(k / (k + 1));
    private readonly float _axisDeviation = (float)Math.Sqrt(0.5 / (k + 1));

    public bool IsRayleigh => k == 0;

    public float MeanGain => IsRayleigh ? RayleighMean : (float)Mean(gain => gain);

    /// <summary>The gains for scatter whose two axes each have variance 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> GainOf(Vector<float> x, Vector<float> y)
    {
        x = (x * _axisDeviation) + new Vector<float>(_ray);
        y *= _axisDeviation;
        return Vector.SquareRoot(Vector.MaxNative((x * x) + (y * y), new Vector<float>(LeastPower)));
    }

    /// <summary>The mean of something that depends on the gain.</summary>
    public double Mean(Func<double, double> figure)
    {
        double scatter = 1 / (k + 1);
        double ray = Math.Sqrt(k * scatter);
        double reach = 6 * Math.Sqrt(scatter);
        double Density(double gain) =>
            2 * gain / scatter * Math.Exp(-Math.Pow(gain - ray, 2) / scatter) * ScaledBessel(2 * gain * ray / scatter);
        return Integrate.GaussLegendre(gain => Density(gain) * figure(gain), Math.Max(0, ray - reach), ray + reach, order: 128);
    }

    // I0(x) / e^x. Its two factors overflow, so large arguments take the asymptotic series.
    private static double ScaledBessel(double x) =>
        x < 500 ? SpecialFunctions.BesselI0(x) * Math.Exp(-x) : (1 + (1 / (8 * x)) + (9 / (128 * x * x))) / Math.Sqrt(Math.Tau * x);
}
