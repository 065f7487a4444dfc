namespace Jscd.Scenarios.Hocon;

/// <summary>
/// Reads HOCON strictly, with line numbers. Akka's own parser has none, and silently misreads unclosed braces, a
/// missing '=', a decimal comma and more. It gets only the clean text that we write back out.
/// </summary>
internal sealed class HoconParser
{
    public const int MaxDepth = 32;
    public const int MaxSettings = 10_000;

    private const int MaxIncludes = 256;

    private readonly HoconScanner _scanner;
    private readonly HoconDocument _document;
    private readonly string[] _scope;

    private HoconParser(string text, string file, HoconDocument document, string[] scope)
    {
        _scanner = new HoconScanner(text, file);
        _document = document;
        _scope = scope;
    }

    /// <summary>The fields in the order written, with those of included files in place.</summary>
    public static HoconDocument Parse(string text, string file)
    {
        var document = new HoconDocument();
        document.Root = new HoconParser(text, file, document, []).ParseFile(0);
        return document;
    }

    private HoconBlock ParseFile(int depth)
    {
        _scanner.SkipBlanks();
        HoconBlock root = _scanner.Current switch
        {
            '[' => throw _scanner.Error("the file is a list, and a scenario is a block of settings"),
            '{' => ParseBlock(_scope, depth),
            _ => ParseFields(_scope, depth),
        };
        _scanner.SkipBlanks();
        return _scanner.Current == HoconScanner.End
            ? root
            : throw _scanner.Error(_scanner.Current == '}' ? "this '}' closes nothing" : "there is text after the last '}'");
    }

    private HoconBlock ParseBlock(string[] path, int depth)
    {
        Place opening = _scanner.Place;
        _scanner.Skip("{");
        HoconBlock block = ParseFields(path, Deeper(depth));
        return _scanner.Skip("}") ? block : throw opening.Error("this '{' is not closed");
    }

    private HoconBlock ParseFields(string[] prefix, int depth)
    {
        List<HoconField> fields = [];
        for (_scanner.SkipBlanks(); _scanner.Current is not ('}' or HoconScanner.End); SkipSeparator())
        {
            fields.AddRange(HoconInclude.TryTake(_scanner) is { } include ? Include(include, prefix, depth) : [ParseField(prefix, depth)]);
        }

        return new HoconBlock([.. fields]);
    }

    private HoconField ParseField(string[] prefix, int depth)
    {
        Place place = _scanner.Place;
        string[] written = HoconPath.Take(_scanner);
        string key = string.Join('.', written);
        string[] path = HoconPath.Join(prefix, written);
        _scanner.SkipBlanks();
        bool appends = _scanner.Skip("+=");
        if (!appends && !_scanner.Skip("=") && !_scanner.Skip(":") && _scanner.Current != '{')
        {
            throw place.Error($"'=' is missing after '{key}'");
        }

        if (path.Length > 2 * MaxDepth)
        {
            throw place.Error($"a key has more than {2 * MaxDepth} parts");
        }

        int signLine = _scanner.Place.Line;
        _scanner.SkipBlanks();
        bool isBelow = _scanner.Place.Line > signLine;
        HoconValue? value = ParseValue(path, depth);
        if (value is null || (isBelow && _scanner.Current == '='))
        {
            throw place.Error($"'{key}' has no value");
        }

        RequireEndOfValue();
        if (_scanner.Current == ',' && char.IsAsciiDigit(_scanner.Peek(1)) && value is not HoconBlock)
        {
            throw place.Error($"'{key}' has a comma in its number; write a decimal point");
        }

        if (value is not HoconBlock { Fields: not [] } && ++_document.Settings > MaxSettings)
        {
            throw place.Error($"a scenario may have at most {MaxSettings} settings");
        }

        // The specification defines a += b as a = ${?a} [b], and a.b = c as a { b = c }.
        value = appends ? new HoconConcatenation([new HoconSubstitution(path, IsOptional: true, []), new HoconList([value])]) : value;
        var field = new HoconField(path, value, place);
        for (int length = path.Length - 1; length > prefix.Length; length--)
        {
            field = new HoconField(path[..length], new HoconBlock([field]), place);
        }

        return field;
    }

    private void RequireEndOfValue()
    {
        if (_scanner.Current == '=')
        {
            throw _scanner.Error("a value has '=' in it; put each setting on its own line, or quote the value");
        }
    }

    private void SkipSeparator()
    {
        _scanner.SkipBlanks();
        _scanner.Skip(",");
        _scanner.SkipBlanks();
    }

    private HoconValue? ParseValue(string[] path, int depth)
    {
        List<HoconValue> parts = [];
        for (string spaces = ""; ParsePart(path, depth, parts.LastOrDefault()) is { } part; spaces = _scanner.TakeSpaces())
        {
            parts.AddRange(spaces.Length > 0 ? [new HoconSpace(spaces), part] : [part]);
        }

        return parts switch
        {
            [] => null,
            [var only] => only,
            _ => new HoconConcatenation([.. parts]),
        };
    }

    private HoconValue? ParsePart(string[] path, int depth, HoconValue? before)
    {
        if (_scanner.Skip("${"))
        {
            return ParseSubstitution();
        }

        return _scanner.Current switch
        {
            '{' => ParseBlock(path, depth),
            '[' => ParseList(path, Deeper(depth)),

            // Text cannot join a block or a list, so it starts the next field.
            _ when before is HoconBlock or HoconList => null,
            '"' => new HoconText(_scanner.TakeQuoted()),
            _ => _scanner.TakeWord("\",={}[]") is { Length: > 0 } word ? new HoconText(word) : null,
        };
    }

    private HoconSubstitution ParseSubstitution()
    {
        bool isOptional = _scanner.Skip("?");
        _scanner.TakeSpaces();
        var substitution = new HoconSubstitution(HoconPath.Join([], HoconPath.Take(_scanner)), isOptional, _scope);
        _document.Substitutions.Add(substitution);
        return _scanner.Skip("}")
            ? substitution
            : throw _scanner.Error(
                _scanner.IsAt("[]") ? "${NAME[]}, a list from the environment, is not read"
                : _scanner.IsAt("${") ? "a substitution cannot hold another"
                : "a '${' is not closed"
            );
    }

    private HoconList ParseList(string[] path, int depth)
    {
        Place opening = _scanner.Place;
        List<HoconValue> items = [];
        _scanner.Skip("[");
        for (_scanner.SkipBlanks(); !_scanner.Skip("]"); SkipSeparator())
        {
            items.Add(ParseValue(path, depth) ?? throw opening.Error("this '[' is not closed, or holds something that is not a value"));
            RequireEndOfValue();
        }

        return new HoconList([.. items]);
    }

    private List<HoconField> Include(HoconInclude include, string[] prefix, int depth)
    {
        List<HoconField> fields = [];
        foreach ((string path, string text) in include.Read())
        {
            if (++_document.Includes > MaxIncludes || depth >= MaxDepth)
            {
                throw include.Place.Error($"'{include.Name}' includes itself, or there are more than {MaxIncludes} includes");
            }

            fields.AddRange(new HoconParser(text, path, _document, prefix).ParseFile(depth + 1).Fields);
        }

        return fields;
    }

    private int Deeper(int depth) =>
        depth < MaxDepth ? depth + 1 : throw _scanner.Error($"blocks and lists nest more than {MaxDepth} deep");
}
