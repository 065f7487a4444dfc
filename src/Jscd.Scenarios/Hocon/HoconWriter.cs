using System.Text.RegularExpressions;

namespace Jscd.Scenarios.Hocon;

/// <summary>Writes HOCON that any parser reads one way.</summary>
internal static partial class HoconWriter
{
    public static string Key(IEnumerable<string> path) =>
        string.Join('.', path.Select(part => PlainKey().IsMatch(part) ? part : Quoted(part)));

    public static string Text(string text) => PlainText().IsMatch(text) ? text : Quoted(text);

    public static string Value(HoconValue value) =>
        value is HoconList list ? $"[{string.Join(", ", list.Items.Select(Value))}]" : Text(((HoconText)value).Text);

    private static string Quoted(string text) => $"\"{string.Concat(text.Select(Escaped))}\"";

    private static string Escaped(char character) =>
        character switch
        {
            '"' or '\\' => $"\\{character}",
            _ when char.IsControl(character) => $"\\u{(int)character:X4}",
            _ => $"{character}",
        };

    [GeneratedRegex(@"^[A-Za-z0-9_-]+\z")]
    private static partial Regex PlainKey();

    [GeneratedRegex(@"^[A-Za-z0-9_.-]+\z")]
    private static partial Regex PlainText();
}
