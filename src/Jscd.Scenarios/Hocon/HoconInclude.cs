using System.Text.RegularExpressions;
using Jscd.Core;

namespace Jscd.Scenarios.Hocon;

/// <summary>An include statement. Every file is required: one that was passed over would change a run without a word.</summary>
/// <param name="Name">As it was written.</param>
/// <param name="IsFile">Whether it has <c>file(...)</c> around it.</param>
/// <param name="Place">Of the statement.</param>
internal sealed partial record HoconInclude(string Name, bool IsFile, Place Place)
{
    // In the specification's order of merging.
    private static readonly string[] Extensions = [".properties", ".json", ".conf"];

    /// <returns>Null, with nothing taken, if the scanner is at an ordinary key.</returns>
    public static HoconInclude? TryTake(HoconScanner scanner)
    {
        if (!Opening().IsMatch(scanner.Rest))
        {
            return null;
        }

        Place place = scanner.Place;
        scanner.TakeWhile(char.IsLetter);
        List<string> wrappers = [];
        for (scanner.SkipBlanks(); scanner.Current != '"'; scanner.SkipBlanks())
        {
            wrappers.Add(scanner.TakeWhile(char.IsLetter));
            if (wrappers is not (["required"] or ["file"] or ["required", "file"]) || !scanner.Skip("("))
            {
                throw place.Error(
                    wrappers[^1] is "url" or "classpath"
                        ? $"include {wrappers[^1]}(...) is not read; only local files can be included"
                        : "include takes a quoted name, alone or in file(...) or required(...)"
                );
            }
        }

        string name = scanner.TakeQuoted();
        foreach (string wrapper in wrappers)
        {
            scanner.SkipBlanks();
            if (!scanner.Skip(")"))
            {
                throw place.Error($"'{wrapper}(' is not closed");
            }
        }

        return Url().IsMatch(name)
            ? throw place.Error("an include of a URL is not read; only local files can be included")
            : new HoconInclude(name, wrappers.Contains("file"), place);
    }

    /// <summary>The file of that name, or else each that has it with one of the specification's extensions.</summary>
    public (string Path, string Text)[] Read()
    {
        try
        {
            string? folder = Path.GetDirectoryName(Place.File);

            // Other readers start file(...) from the current folder, so that is tried second.
            string[] paths = Find(folder);
            paths = paths is [] && IsFile ? Find(null) : paths;
            return Array.ConvertAll(paths is [] ? [UserPath.Resolve(Name, folder)] : paths, path => (path, ReadText(path)));
        }
        catch (InvalidInputException error)
        {
            throw Place.Error(error.Message, error);
        }
    }

    private static string ReadText(string path) =>
        path.EndsWith(".properties", StringComparison.OrdinalIgnoreCase)
            ? throw new InvalidInputException($"'{path}' is a Java properties file, which is not read; write it as HOCON")
            : InputFile.ReadText(path, mayBeEmpty: true);

    private string[] Find(string? folder) =>
        UserPath.Resolve(Name, folder) is var whole && File.Exists(whole)
            ? [whole]
            : [.. Extensions.Select(extension => UserPath.Resolve(Name + extension, folder)).Where(File.Exists)];

    [GeneratedRegex("""^include(\s*"|\s+[^\s=:{+])""", RegexOptions.IgnoreCase)]
    private static partial Regex Opening();

    [GeneratedRegex("^[a-z]{2,}://")]
    private static partial Regex Url();
}
