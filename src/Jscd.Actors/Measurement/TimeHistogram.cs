using System.Globalization;
using HdrHistogram;

namespace Jscd.Actors.Measurement;

/// <summary>An HDR histogram of times, to three significant digits and at best a microsecond. Its size does not grow with a run.</summary>
internal sealed class TimeHistogram
{
    private const long LongestUs = 1L << 42;

    private LongHistogram? _microseconds;
    private double _maxMs;

    public void Add(double ms)
    {
        (_microseconds ??= new LongHistogram(LongestUs, 3)).RecordValue((long)Math.Clamp(Math.Round(1000 * ms), 0, LongestUs));
        _maxMs = Math.Max(_maxMs, ms);
    }

    /// <returns>Null if it is empty.</returns>
    public LatencySummary? Summarise()
    {
        double At(double percentile) => Math.Min(_maxMs, _microseconds!.GetValueAtPercentile(percentile) / 1000.0);
        return _microseconds is null ? null : new LatencySummary { P50 = At(50), P95 = At(95), P99 = At(99), Max = _maxMs };
    }

    /// <summary>The whole distribution in milliseconds, as HdrHistogram's plotters read it.</summary>
    public string? ToText()
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture) { NewLine = "\n" };
        _microseconds?.OutputPercentileDistribution(text, outputValueUnitScalingRatio: 1000);
        return _microseconds is null ? null : text.ToString();
    }
}
