using Jscd.Channels.Modems;
using Jscd.Fec.Ldpc.Standards;
using MathNet.Numerics.Distributions;

namespace Jscd.Scenarios.Modes;

/// <summary>An NR code with a modulation.</summary>
internal sealed record Mode(CodeSize Size, Modulation Modulation)
{
    public string Code => StandardCodes.NameOf(new NrCodes(), Size);

    /// <summary>Of information.</summary>
    public double BitsPerSymbol => (double)Modulation.Bits * Size.InformationBits / Size.SentBits;

    public override string ToString() => $"{Code} on {Modulation.Name}";
}

/// <summary>The Es/N0 at which a mode has some word error rate, with half the width of its 95% interval.</summary>
internal readonly record struct Threshold(double EsN0Db, double Ci95Db);

/// <summary>A mode with a threshold for each of <see cref="ErrorRates"/>, and the words that those rest on.</summary>
internal sealed record MeasuredMode(Mode Mode, Threshold[] Thresholds, int Words, int Wrong)
{
    public static IReadOnlyList<double> ErrorRates { get; } = [0.1, 0.01, 0.001];

    /// <summary>The upper end of the interval, so that the measurement's own noise seldom makes a link miss its target.</summary>
    public double NeededEsN0Db(double errorRate)
    {
        int first = errorRate >= ErrorRates[1] ? 0 : 1;
        double Upper(int place) => Thresholds[place].EsN0Db + Thresholds[place].Ci95Db;
        double from = Probit(ErrorRates[first]);
        double share = (Probit(errorRate) - from) / (Probit(ErrorRates[first + 1]) - from);
        return double.Lerp(Upper(first), Upper(first + 1), share);
    }

    /// <summary>The scale on which a waterfall is a straight line against dB.</summary>
    public static double Probit(double errorRate) => Normal.InvCDF(0, 1, errorRate);
}
