using System.Globalization;
using System.Text.Json;
using Jscd.Core;

namespace Jscd.Scenarios;

/// <summary>The values that a key or an option takes.</summary>
internal sealed class ValueKind<T>(string expected, Func<string, (bool IsValid, T Value)> tryParse)
{
    /// <summary>Finishes the sentence "it must be ...".</summary>
    public string Expected => expected;

    /// <summary>Reads a value, or says that it is not one of these.</summary>
    public Func<string, (bool IsValid, T Value)> TryParse => tryParse;

    /// <summary>Rewrites valid text into the form that is stored, given the folder that it was written in.</summary>
    public Func<string, string?, string> Normalise { get; init; } = ValueKinds.InLowerCase;

    public T Parse(string name, string text) =>
        tryParse(text.Trim()) is (true, var value) ? value : throw new InvalidInputException($"{name} must be {expected}, not '{text}'");

    public string Accept(string name, string text, string? folder)
    {
        Parse(name, text);
        return Normalise(text.Trim(), folder);
    }
}

internal static class ValueKinds
{
    public static Func<string, string?, string> InLowerCase { get; } = (text, _) => text.ToLowerInvariant();

    public static ValueKind<bool> Switch { get; } = new("on or off", text => text.ToLowerInvariant() switch
            {
                "on" or "true" or "yes" => (true, true),
                "off" or "false" or "no" => (true, false),
                _ => (false, false),
            });

    public static ValueKind<ulong> Seed { get; } =
        new($"a whole number from 0 to {ulong.MaxValue}", text =>
            (ulong.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out ulong seed), seed)
        );

    /// <summary>With or without its sign, as netem takes it.</summary>
    public static ValueKind<double> Percent { get; } =
        new("a percentage from 0 to 100", text => Number(0, 100).TryParse(text.TrimEnd('%', ' ')));

    /// <summary>A percentage is kept as its fraction, so that both spellings make the same scenario.</summary>
    public static ValueKind<double> Probability { get; } =
        new("a number from 0 to 1, or a percentage as in 25%", text => Number(0, 1).TryParse(AsFraction(text)))
        {
            Normalise = (text, _) => AsFraction(text).ToLowerInvariant(),
        };

    public static ValueKind<double> Number(double min, double max) =>
        new(FormattableString.Invariant($"a number from {min} to {max}"), text =>
            ReadNumber(text) is var number && number >= min && number <= max ? (true, number) : default
        );

    public static ValueKind<double> Positive(double max) =>
        new(FormattableString.Invariant($"a number above 0 and at most {max}"), text =>
            ReadNumber(text) is > 0 and var number && number <= max ? (true, number) : default
        );

    public static ValueKind<int> Whole(int min, int max) =>
        new($"a whole number from {min} to {max}", text =>
            Number(min, max).TryParse(text) is (true, var number) && double.IsInteger(number) ? (true, (int)number) : default
        );

    public static ValueKind<int> PowerOfTwo(int min, int max) =>
        new($"a power of two from {min} to {max}", text =>
            Whole(min, max).TryParse(text) is (true, var number) && int.IsPow2(number) ? (true, number) : default
        );

    public static ValueKind<string> Word(params string[] words) =>
        new(ListOf(words), text =>
            words.FirstOrDefault(word => word.Equals(text, StringComparison.OrdinalIgnoreCase)) is { } word ? (true, word) : (false, "")
        );

    /// <summary>An enum's members, spelled as in <c>min-sum</c>.</summary>
    public static ValueKind<TEnum> Choice<TEnum>()
        where TEnum : struct, Enum
    {
        TEnum[] members = Enum.GetValues<TEnum>();
        string[] names = Array.ConvertAll(Enum.GetNames<TEnum>(), JsonNamingPolicy.KebabCaseLower.ConvertName);
        return new(ListOf(names), text =>
            Array.IndexOf(names, text.ToLowerInvariant()) is >= 0 and var place ? (true, members[place]) : default
        );
    }

    public static string NameOf<TEnum>(TEnum member)
        where TEnum : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(member.ToString());

    /// <summary>A path, which is stored in full, unless it is one of the built-in names.</summary>
    public static ValueKind<string> NameOrPath(string expected, Func<string, bool> isName) =>
        new(expected, text => (text.Length > 0, text))
        {
            Normalise = (text, folder) => isName(text.ToLowerInvariant()) ? text.ToLowerInvariant() : UserPath.Resolve(text, folder),
        };

    /// <summary>Also takes one word, or HOCON's <c>null</c>, to mean no value.</summary>
    public static ValueKind<T?> Or<T>(this ValueKind<T> kind, string word)
        where T : struct =>
        new($"{word}, or {kind.Expected}", text =>
            text.Equals(word, StringComparison.OrdinalIgnoreCase) || text == "null" ? (true, null) : kind.TryParse(text)
        )
        {
            Normalise = kind.Normalise,
        };

    // In decimal, since 0.7 / 100 is not 0.007 in binary.
    private static string AsFraction(string text) =>
        text is [.. var number, '%']
        && decimal.TryParse(number.Trim(), NumberStyles.Float, CultureInfo.InvariantCulture, out decimal percent)
            ? (percent / 100).ToString("0.############################", CultureInfo.InvariantCulture)
            : text;

    private static double ReadNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : double.NaN;

    private static string ListOf(string[] words) => words.Length == 1 ? words[0] : $"{string.Join(", ", words[..^1])} or {words[^1]}";
}
