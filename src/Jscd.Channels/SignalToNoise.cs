using MathNet.Numerics;

namespace Jscd.Channels;

/// <summary>One signal-to-noise ratio, both for each information bit and for each channel symbol.</summary>
internal readonly record struct SignalToNoise(double EbN0Db, double EsN0Db)
{
    public const double MinDb = -100;
    public const double MaxDb = 200;

    /// <summary>On each axis, for symbols of unit energy. It is 1 / (2 R Eb/N0), with R information bits in a symbol.</summary>
    public double NoiseVariance => 0.5 / Math.Pow(10, EsN0Db / 10);

    /// <summary>The error rate of hard decisions, without fading.</summary>
    public double Crossover => SpecialFunctions.Erfc(Math.Sqrt(0.5 / NoiseVariance)) / 2;

    /// <summary>The ratio at which hard decisions have this error rate, which is at most one half.</summary>
    public static SignalToNoise FromCrossover(double crossover, double codeRate) =>
        FromEsN0(Math.Clamp(20 * Math.Log10(SpecialFunctions.ErfcInv(2 * crossover)), MinDb, MaxDb), codeRate);

    public static SignalToNoise FromEbN0(double ebN0Db, double codeRate) => new(ebN0Db, ebN0Db + (10 * Math.Log10(codeRate)));

    public static SignalToNoise FromEsN0(double esN0Db, double codeRate) => new(esN0Db - (10 * Math.Log10(codeRate)), esN0Db);
}
