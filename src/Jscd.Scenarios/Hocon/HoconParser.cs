using Jscd.Core;

namespace Jscd.Scenarios.Hocon;

/// <summary>
/// Reads HOCON strictly, with line numbers. Akka's own parser has none, and silently misreads unclosed braces, a
/// missing '=', a decimal comma and more. It gets only the clean text that we write back out.
/// </summary>
internal sealed class HoconParser
{
    public const int MaxDepth = 32;

    private const int MaxAssignments = 10_000;
    private const int MaxIncludes = 256;

    private readonly HoconScanner _scanner;
    private readonly List<Assignment> _assignments;
    private readonly List<string> _includes;

    private HoconParser(string text, string file, List<Assignment> assignments, List<string> includes) =>
        (_scanner, _assignments, _includes) = (new HoconScanner(text, file), assignments, includes);

    /// <summary>All assignments, in the order written, with those of included files in place.</summary>
    public static List<Assignment> Parse(string text, string file)
    {
        List<Assignment> assignments = [];
        new HoconParser(text, file, assignments, []).ParseFile([], 0);
        return assignments;
    }

    private void ParseFile(string[] prefix, int depth)
    {
        _scanner.SkipBlanks();
        if (_scanner.Current == '{')
        {
            ParseBlock(prefix, depth);
            _scanner.SkipBlanks();
        }
        else
        {
            ParseFields(prefix, depth);
        }

        if (_scanner.Current != HoconScanner.End)
        {
            throw _scanner.Error(_scanner.Current == '}' ? "this '}' closes nothing" : "there is text after the last '}'");
        }
    }

    private void ParseBlock(string[] prefix, int depth)
    {
        Place opening = _scanner.Place;
        _scanner.Skip("{");
        ParseFields(prefix, Deeper(depth));
        if (!_scanner.Skip("}"))
        {
            throw opening.Error("this '{' is not closed");
        }
    }

    private void ParseFields(string[] prefix, int depth)
    {
        for (_scanner.SkipBlanks(); _scanner.Current is not ('}' or HoconScanner.End); SkipSeparator())
        {
            Place place = _scanner.Place;
            string[] key = ParseKey();
            _scanner.TakeSpaces();
            if (key is [var word] && word.Equals("include", StringComparison.OrdinalIgnoreCase) && _scanner.Current == '"')
            {
                Include(_scanner.TakeQuoted(), prefix, depth);
                continue;
            }

            _scanner.SkipBlanks();
            bool hasSign = _scanner.Skip("=") || _scanner.Skip(":");
            _scanner.TakeSpaces();
            string[] path = [.. prefix, .. key];
            if (!hasSign && _scanner.Current != '{')
            {
                throw place.Error($"'=' is missing after '{string.Join('.', key)}'");
            }

            HoconValue? value = ParseValue(depth);
            if (_scanner.Current == ',' && char.IsAsciiDigit(_scanner.Peek(1)))
            {
                throw place.Error($"'{string.Join('.', key)}' has a comma in its number; write a decimal point");
            }

            _scanner.SkipBlanks();
            if (_assignments.Count == MaxAssignments)
            {
                throw place.Error($"a scenario may have at most {MaxAssignments} settings");
            }

            if (value is not null)
            {
                _assignments.Add(new Assignment(path, value, place));
            }
            else if (_scanner.Current == '{')
            {
                ParseBlock(path, depth);
            }
            else
            {
                throw place.Error($"'{string.Join('.', key)}' has no value");
            }
        }
    }

    private void SkipSeparator()
    {
        _scanner.SkipBlanks();
        _scanner.Skip(",");
        _scanner.SkipBlanks();
    }

    private string[] ParseKey()
    {
        List<string> path = [];
        do
        {
            path.Add(
                _scanner.Current == '"'
                    ? _scanner.TakeQuoted()
                    : _scanner.TakeWhile(character =>
                        !HoconScanner.IsBlank(character) && !"\".,:=${}[]+".Contains(character, StringComparison.Ordinal)
                    )
            );
            if (path[^1].Length == 0)
            {
                throw _scanner.Error(
                    HoconScanner.IsBlank(_scanner.Current) || _scanner.Current == HoconScanner.End
                        ? "a key ends in a dot"
                        : $"a key is missing before '{_scanner.Current}'"
                );
            }
        } while (_scanner.Skip("."));
        return [.. path];
    }

    private HoconValue? ParseValue(int depth)
    {
        if (_scanner.Current == '[')
        {
            return ParseList(Deeper(depth));
        }

        List<HoconValue> parts = [];
        for (string spaces = ""; ParsePart() is { } part; spaces = _scanner.TakeSpaces())
        {
            parts.AddRange(spaces.Length > 0 ? [new HoconText(spaces), part] : [part]);
        }

        if (_scanner.Current == '=')
        {
            throw _scanner.Error("a value has '=' in it; put each setting on its own line, or quote the value");
        }

        return parts switch
        {
            [] => null,
            [var only] => only,
            _ => new HoconConcatenation([.. parts]),
        };
    }

    private HoconValue? ParsePart()
    {
        if (_scanner.Current == '"')
        {
            return new HoconText(_scanner.TakeQuoted());
        }

        if (_scanner.Skip("${"))
        {
            bool isOptional = _scanner.Skip("?");
            string key = string.Join('.', ParseKey());
            return _scanner.Skip("}") ? new HoconSubstitution(key, isOptional) : throw _scanner.Error("a '${' is not closed");
        }

        string word = _scanner.TakeWhile(character =>
            !HoconScanner.IsBlank(character) && !_scanner.IsAt("${") && !"\",={}[]".Contains(character, StringComparison.Ordinal)
        );
        return word.Length > 0 ? new HoconText(word) : null;
    }

    private HoconList ParseList(int depth)
    {
        Place opening = _scanner.Place;
        List<HoconValue> items = [];
        _scanner.Skip("[");
        for (_scanner.SkipBlanks(); !_scanner.Skip("]"); SkipSeparator())
        {
            items.Add(ParseValue(depth) ?? throw opening.Error("this '[' is not closed, or holds something that is not a value"));
        }

        return new HoconList([.. items]);
    }

    private void Include(string name, string[] prefix, int depth)
    {
        string path = UserPath.Resolve(name, Path.GetDirectoryName(_scanner.Place.File));
        _includes.Add(path);
        if (_includes.Count > MaxIncludes || depth >= MaxDepth)
        {
            throw _scanner.Error($"'{name}' includes itself, or there are more than {MaxIncludes} includes");
        }

        string text;
        try
        {
            text = InputFile.ReadText(path);
        }
        catch (InvalidInputException error)
        {
            throw _scanner.Place.Error(error.Message, error);
        }

        new HoconParser(text, path, _assignments, _includes).ParseFile(prefix, depth + 1);
    }

    private int Deeper(int depth) =>
        depth < MaxDepth ? depth + 1 : throw _scanner.Error($"blocks and lists nest more than {MaxDepth} deep");
}
