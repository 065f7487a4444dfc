using System.Text.RegularExpressions;
using Jscd.Core;

namespace Jscd.Scenarios;

/// <summary>A key, and the values that a sweep gives it.</summary>
internal sealed partial record SweepAxis(string Key, string[] Values)
{
    private const string NoAxes = "none";

    /// <summary>
    /// The value of <c>sweep.vary</c>. Each axis's values are checked, and its paths made whole, as if its key were set to them.
    /// </summary>
    public static ValueKind<SweepAxis[]> ListKind { get; } =
        new($"{NoAxes}, or a list of KEY=VALUES", text => (true, ParseAll(text)))
        {
            Normalise = (text, folder) =>
                ParseAll(text) is [_, ..] axes ? string.Join(", ", axes.Select(axis => axis.Accepted(folder))) : NoAxes,
        };

    /// <summary>Reads <c>KEY=A,B,C</c> or <c>KEY=FROM:STEP:TO</c>.</summary>
    public static SweepAxis Parse(string text) =>
        text.Split('=') is [var name, var list] && Keys.Find(name) is var key
            ? new SweepAxis(key.Name, ValueList.Parse(key.Name, list))
            : throw new InvalidInputException($"a key is varied as KEY=A,B,C or KEY=FROM:STEP:TO, not '{text}'");

    public override string ToString() => $"{Key}={string.Join(',', Values)}";

    private static SweepAxis[] ParseAll(string text) =>
        text.Length == 0 || text.Equals(NoAxes, StringComparison.OrdinalIgnoreCase) ? [] : [.. CommaBeforeKey().Split(text).Select(Parse)];

    [GeneratedRegex(",(?=[^,]*=)")]
    private static partial Regex CommaBeforeKey();

    private SweepAxis Accepted(string? folder) =>
        this with
        {
            Values = Array.ConvertAll(Values, value => Keys.Find(Key).Accept(value, folder)),
        };
}
