using System.Globalization;
using Akka.Configuration;
using Jscd.Scenarios.Hocon;

namespace Jscd.Scenarios;

/// <summary>Respells what is good HOCON, but which Akka's own reader would refuse or pass over.</summary>
internal static class AkkaSpelling
{
    /// <summary>Only Akka's own keys go into lower case, since others may be the names of types or actors.</summary>
    public static string Key(IEnumerable<string> path)
    {
        string key = HoconWriter.Key(path);
        string lower = key.ToLowerInvariant();
        return key != lower && ConfigurationFactory.Default().HasPath(lower) ? lower : key;
    }

    public static string Value(HoconValue value) =>
        value is HoconText(var text) ? HoconWriter.Text(Respelled(text)) : HoconWriter.Value(value);

    private static string Respelled(string text) =>
        (text.ToLowerInvariant(), Quantities.Split(text)) switch
        {
            ("yes", _) => "on",
            ("no", _) => "off",
            ("true" or "false" or "on" or "off", _) => text.ToLowerInvariant(),
            (_, var (count, unit)) when Quantities.MsPerUnit(unit) is < 1 and var ms =>
                $"{(count * ms).ToString("0.######", CultureInfo.InvariantCulture)}ms",
            (_, (var kilobytes, "kb")) => $"{(kilobytes * 1000).ToString("0", CultureInfo.InvariantCulture)}b",
            _ => text,
        };
}
