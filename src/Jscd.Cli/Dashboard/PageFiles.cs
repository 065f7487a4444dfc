using System.Collections.Frozen;
using System.Reflection;

namespace Jscd.Cli.Dashboard;

internal sealed record PageFile(string MediaType, byte[] Content);

/// <summary>The files of the Page folder, which are embedded in the program.</summary>
internal static class PageFiles
{
    private const string Folder = "dashboard";

    private static readonly Assembly Program = typeof(PageFiles).Assembly;

    private static readonly FrozenDictionary<string, PageFile> ByPath = Program
        .GetManifestResourceNames()
        .Where(name => name.StartsWith($"{Folder}/", StringComparison.Ordinal))
        .ToFrozenDictionary(name => name == $"{Folder}/index.html" ? "/" : name[Folder.Length..], Load);

    public static PageFile? Find(string path) => ByPath.GetValueOrDefault(path);

    private static PageFile Load(string name)
    {
        using Stream stream = Program.GetManifestResourceStream(name)!;
        byte[] content = new byte[stream.Length];
        stream.ReadExactly(content);
        string kind = Path.GetExtension(name)[1..];
        return new PageFile($"text/{(kind == "js" ? "javascript" : kind)}; charset=utf-8", content);
    }
}
