using System.Globalization;
using System.Text;
using Jscd.Core;

namespace Jscd.Scenarios.Hocon;

/// <summary>The characters of a HOCON file: blanks, comments and quoted text, and the line that they are on.</summary>
internal sealed class HoconScanner(string text, string file)
{
    public const char End = '\0';

    private int _position;
    private int _line = 1;

    public char Current => Peek(0);

    public Place Place => new(file, _line);

    public bool IsAtComment => Current == '#' || IsAt("//");

    public ReadOnlySpan<char> Rest => text.AsSpan(_position);

    public char Peek(int ahead) => _position + ahead < text.Length ? text[_position + ahead] : End;

    public bool IsAt(string word) => Rest.StartsWith(word, StringComparison.Ordinal);

    public InvalidInputException Error(string problem) => Place.Error(problem);

    public bool Skip(string word)
    {
        bool isThere = IsAt(word);
        _position += isThere ? word.Length : 0;
        return isThere;
    }

    public string TakeWhile(Func<char, bool> belongs)
    {
        int start = _position;
        while (Current != End && !IsAtComment && belongs(Current))
        {
            Take();
        }

        return text[start.._position];
    }

    /// <summary>Unquoted text, up to a blank, a substitution or one of these marks.</summary>
    public string TakeWord(string marks) =>
        TakeWhile(character => !IsBlank(character) && !IsAt("${") && !marks.Contains(character, StringComparison.Ordinal));

    public string TakeSpaces() => TakeWhile(character => character != '\n' && IsBlank(character));

    /// <summary>Skips spaces, line ends and comments.</summary>
    public void SkipBlanks()
    {
        while (TakeWhile(IsBlank).Length > 0 || IsAtComment)
        {
            if (IsAtComment)
            {
                _position = text.IndexOf('\n', _position) is >= 0 and var lineEnd ? lineEnd : text.Length;
            }
        }
    }

    public string TakeQuoted()
    {
        Place opening = Place;
        string quote = IsAt("\"\"\"") ? "\"\"\"" : "\"";
        Skip(quote);
        var content = new StringBuilder();

        // Of more than three quotes in a row, the last three close the text.
        while ((quote.Length > 1 && IsAt($"{quote}\"")) || !Skip(quote))
        {
            if (Current == End || (Current == '\n' && quote.Length == 1))
            {
                throw opening.Error("a quote is not closed");
            }

            content.Append(quote.Length == 1 && Skip("\\") ? TakeEscaped() : Take());
        }

        return content.ToString();
    }

    public static bool IsBlank(char character) => char.IsWhiteSpace(character) || character == '\uFEFF';

    private char Take()
    {
        if (Current == '\uFFFD')
        {
            throw Error("a character is not valid UTF-8; save the file as UTF-8");
        }

        _line += Current == '\n' ? 1 : 0;
        return text[_position++];
    }

    // No key wants a tab or a line end, so \t and \n are far more likely to come from a Windows path.
    private char TakeEscaped()
    {
        if (Current is '"' or '\\' or '/')
        {
            return Take();
        }

        if (
            Current == 'u'
            && _position + 5 <= text.Length
            && ushort.TryParse(text.AsSpan(_position + 1, 4), NumberStyles.AllowHexSpecifier, null, out ushort code)
        )
        {
            _position += 5;
            return (char)code;
        }

        throw Error("a backslash in quotes starts an escape, and \\t, \\n, \\r, \\b and \\f are not read; write a path with / or \\\\");
    }
}
