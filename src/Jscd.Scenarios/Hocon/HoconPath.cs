namespace Jscd.Scenarios.Hocon;

/// <summary>The path expressions of keys and substitutions.</summary>
internal static class HoconPath
{
    public static string[] Take(HoconScanner scanner)
    {
        List<string> path = [];
        do
        {
            path.Add(TakeName(scanner));
        } while (scanner.Skip("."));
        return [.. path];
    }

    /// <summary>No name of ours has a dot, so under jscd a quoted "link.delay", as JSON would have it, is two names.</summary>
    public static string[] Join(string[] prefix, string[] written)
    {
        string[] path = [.. prefix, .. written];
        bool isOurs = path[0].Split('.')[0].Equals("jscd", StringComparison.OrdinalIgnoreCase);
        return isOurs ? [.. path.SelectMany(name => name.Split('.'))] : path;
    }

    // Quoted and unquoted pieces join, with the blanks between them.
    private static string TakeName(HoconScanner scanner)
    {
        string? name = null;
        for (string spaces = ""; TakePiece(scanner) is { } piece; spaces = scanner.TakeSpaces())
        {
            name += spaces + piece;
        }

        bool isAtBlank = HoconScanner.IsBlank(scanner.Current) || scanner.Current == HoconScanner.End;
        return name ?? throw scanner.Error(isAtBlank ? "a key ends in a dot" : $"a key is missing before '{scanner.Current}'");
    }

    private static string? TakePiece(HoconScanner scanner) =>
        scanner.Current == '"' ? scanner.TakeQuoted()
        : scanner.TakeWord("\".,:=${}[]+") is { Length: > 0 } word ? word
        : null;
}
