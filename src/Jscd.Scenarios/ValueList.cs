using System.Globalization;
using Jscd.Core;

namespace Jscd.Scenarios;

/// <summary>Reads <c>A,B,C</c> and <c>FROM:STEP:TO</c>, alone or mixed.</summary>
internal static class ValueList
{
    public const int MaxValues = 10_000;

    public static string[] Parse(string name, string text)
    {
        string[] values = [.. text.Split(',', StringSplitOptions.TrimEntries).SelectMany(item => Expand(name, item)).Take(MaxValues + 1)];
        string? problem =
            values.Length > MaxValues ? $"more than {MaxValues} values"
            : values.Contains("") ? "an empty value"
            : values.CountBy(value => value).FirstOrDefault(count => count.Value > 1).Key is { } repeated ? $"{repeated} twice"
            : null;
        return problem is null ? values : throw new InvalidInputException($"the list for {name} has {problem}");
    }

    // Decimal arithmetic, so that 4:0.1:4.3 ends on 4.3 and prints as typed.
    private static IEnumerable<string> Expand(string name, string item)
    {
        // A unit may follow the numbers of a range, as in 0:5:20ms, so long as there is only one.
        string[] units = [.. item.Split(':').Select(field => Quantities.Split(field).Unit).Where(unit => unit.Length > 0).Distinct()];
        string unit = units is [var only] ? only : "";
        decimal?[] fields =
        [
            .. item.Split(':')
                .Select(field => field.EndsWith(unit, StringComparison.OrdinalIgnoreCase) ? field[..^unit.Length] : field)
                .Select(field =>
                    decimal.TryParse(field, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number)
                    && Math.Abs(number) < 1e20m
                        ? number
                        : (decimal?)null
                ),
        ];
        if (fields.Length == 1 || fields[0] is null)
        {
            yield return item;
            yield break;
        }

        if (fields is not [{ } from, { } step, { } to] || step == 0 || Math.Sign(to - from) == -Math.Sign(step))
        {
            throw new InvalidInputException(
                $"a range for {name} is FROM:STEP:TO, with a step that leads from one to the other, not '{item}'"
            );
        }

        for (decimal value = from; Math.Sign(value - to) != Math.Sign(step); value += step)
        {
            yield return value.ToString("0.############################", CultureInfo.InvariantCulture) + unit;
        }
    }
}
