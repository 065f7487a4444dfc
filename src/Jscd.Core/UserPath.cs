namespace Jscd.Core;

internal static class UserPath
{
    /// <summary>Makes a path absolute, from a folder or else the current one. One written with backslashes works on any system.</summary>
    public static string Resolve(string path, string? folder)
    {
        if (path.Length == 0 || path.Any(char.IsControl))
        {
            throw new InvalidInputException("a path is empty, or has a control character in it");
        }

        string full = Path.GetFullPath(Path.Combine(folder ?? "", path));
        return File.Exists(full) ? full : Path.GetFullPath(Path.Combine(folder ?? "", path.Replace('\\', '/')));
    }
}
