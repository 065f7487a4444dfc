namespace Jscd.Channels;

/// <summary>One signal-to-noise ratio, both for each information bit and for each channel symbol.</summary>
internal readonly record struct SignalToNoise(double EbN0Db, double EsN0Db)
{
    /// <summary>For symbols of unit energy. It equals 1 / (2 R Eb/N0).</summary>
    public double NoiseVariance => 0.5 / Math.Pow(10, EsN0Db / 10);

    public static SignalToNoise FromEbN0(double ebN0Db, double codeRate) => new(ebN0Db, ebN0Db + (10 * Math.Log10(codeRate)));

    public static SignalToNoise FromEsN0(double esN0Db, double codeRate) => new(esN0Db - (10 * Math.Log10(codeRate)), esN0Db);
}
