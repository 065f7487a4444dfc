using System.Globalization;
using System.Text.RegularExpressions;

namespace Jscd.Scenarios;

/// <summary>Values with units.</summary>
internal static partial class Quantities
{
    private const double LongestMs = 24 * 3600 * 1000;

    // A smaller number with no unit is likelier to be meant as Mbit/s than as bit/s.
    private const double LeastBareRate = 10_000;

    /// <summary>In milliseconds, which is what a number with no unit means in HOCON.</summary>
    public static ValueKind<double> Duration { get; } = new("a duration of up to a day, as in 500us, 20ms or 1.5s", text =>
        {
            (double number, string unit) = Split(text);
            double ms = number * (unit == "" ? 1 : MsPerUnit(unit));
            return (ms is >= 0 and <= LongestMs, ms);
        });

    /// <summary>In bits a second. Text is kept in lower case, so no unit of bytes is taken.</summary>
    public static ValueKind<double> Rate { get; } = new("a rate in bits with its unit, as in 500kbit/s or 12Mbit/s", text =>
        {
            (double number, string unit) = Split(text);
            Match bits = BitsPerSecond().Match(unit);
            double rate =
                unit == "" && number >= LeastBareRate ? number
                : bits.Success && !text.Contains('B', StringComparison.Ordinal)
                    ? number * Math.Pow(1000, " kmg".IndexOf(bits.Groups[1].Value, StringComparison.Ordinal))
                : double.NaN;
            return (rate is >= 1 and <= 1e15, rate);
        });

    /// <summary>In hertz. Text is kept in lower case, where mhz is megahertz, so millihertz is not taken.</summary>
    public static ValueKind<double> Frequency { get; } = new("a frequency from 0.001Hz to 10GHz, as in 10Hz or 1MHz", text =>
        {
            (double number, string unit) = Split(text);
            double hertz =
                number
                * unit switch
                {
                    "" or "hz" => 1,
                    "khz" => 1e3,
                    "mhz" when !text.EndsWith("mHz", StringComparison.Ordinal) => 1e6,
                    "ghz" => 1e9,
                    _ => double.NaN,
                };
            return (hertz is >= 1e-3 and <= 1e10, hertz);
        });

    /// <summary>HOCON's units of time, in lower case. Any other word gives NaN.</summary>
    public static double MsPerUnit(string unit) =>
        unit switch
        {
            "ns" or "nano" or "nanos" or "nanosecond" or "nanoseconds" => 1e-6,
            "us" or "µs" or "μs" or "micro" or "micros" or "microsecond" or "microseconds" => 1e-3,
            "ms" or "msec" or "milli" or "millis" or "millisecond" or "milliseconds" => 1,
            "s" or "sec" or "second" or "seconds" => 1e3,
            "m" or "min" or "minute" or "minutes" => 60e3,
            "h" or "hour" or "hours" => 3600e3,
            "d" or "day" or "days" => LongestMs,
            _ => double.NaN,
        };

    /// <summary>The unit is in lower case. Text that starts with no number gives NaN.</summary>
    public static (double Number, string Unit) Split(string text) =>
        NumberAndUnit().Match(text) is { Success: true, Groups: var parts }
            ? (double.Parse(parts[1].Value, CultureInfo.InvariantCulture), parts[2].Value.ToLowerInvariant())
            : (double.NaN, "");

    [GeneratedRegex(@"^((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?)\s*([\p{L}/%]*)$")]
    private static partial Regex NumberAndUnit();

    [GeneratedRegex("^([kmg]?)(?:bit|bits?/s|b/s|bps)$")]
    private static partial Regex BitsPerSecond();
}
