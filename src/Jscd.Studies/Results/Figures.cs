namespace Jscd.Studies.Results;

/// <summary>How figures are shown to people. One that was not measured is a dash.</summary>
internal static class Figures
{
    public const string Missing = "-";

    public static string Fixed(double? value, int decimals = 2) =>
        value is { } number && !double.IsNaN(number) ? number.ToString($"F{decimals}", null) : Missing;

    public static string WithInterval(double? mean, double? halfWidth) =>
        halfWidth is null or double.NaN ? Fixed(mean) : $"{Fixed(mean)} +/- {Fixed(halfWidth)}";

    /// <summary>Given its interval, a rate with no errors is shown as its upper bound.</summary>
    public static string Rate(double? value, IReadOnlyList<double>? interval = null) =>
        value switch
        {
            null => Missing,
            0 => interval is null ? "0" : $"< {interval[1]:0.0e+0}",
            _ => $"{value:0.00e+0}",
        };

    public static string RateWithInterval(double value, IReadOnlyList<double> interval) =>
        value == 0 ? Rate(value, interval) : $"{Rate(value)} ({Rate(interval[0])} to {Rate(interval[1])})";

    public static string Count(long count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";
}
