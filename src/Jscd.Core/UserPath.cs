using System.Text.RegularExpressions;

namespace Jscd.Core;

/// <summary>Paths as people write them, perhaps on another system.</summary>
internal static partial class UserPath
{
    private static readonly EnumerationOptions EveryEntry = new() { AttributesToSkip = FileAttributes.None };

    /// <summary>Makes a path absolute, from a folder or else the current one.</summary>
    /// <remarks>Windows' backslashes and free letter case work on any system.</remarks>
    public static string Resolve(string path, string? folder)
    {
        if (path.Length == 0 || path.Any(char.IsControl))
        {
            throw new InvalidInputException("a path is empty, or has a control character in it");
        }

        string full = Path.GetFullPath(Path.Combine(folder ?? "", path));
        if (File.Exists(full))
        {
            return full;
        }

        full = Path.GetFullPath(Path.Combine(folder ?? "", path.Replace('\\', '/')));
        return Path.Exists(full) ? full : InAnyCase(full) ?? full;
    }

    /// <summary>Why a path leads nowhere.</summary>
    public static string DescribeMissing(string path) =>
        !OperatingSystem.IsWindows() && DriveLetter().IsMatch(path)
            ? "no such file; this system has no drive letters, so write the path from the scenario's folder"
            : "no such file";

    // Null unless each name in the path has just one match.
    private static string? InAnyCase(string full)
    {
        string[] names = full[Path.GetPathRoot(full)!.Length..].Split(Path.DirectorySeparatorChar, StringSplitOptions.RemoveEmptyEntries);
        return names.Aggregate(Path.GetPathRoot(full), (folder, name) => Directory.Exists(folder) ? OnlyMatch(folder, name) : null);
    }

    private static string? OnlyMatch(string folder, string name) =>
        Path.Exists(Path.Combine(folder, name)) ? Path.Combine(folder, name)
        : Directory
            .EnumerateFileSystemEntries(folder, "*", EveryEntry)
            .Where(entry => name.Equals(Path.GetFileName(entry), StringComparison.OrdinalIgnoreCase))
            .ToArray()
            is [var only]
            ? only
        : null;

    [GeneratedRegex(@"(^|/)[A-Za-z]:[/\\]")]
    private static partial Regex DriveLetter();
}
