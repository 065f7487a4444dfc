using System.Globalization;

namespace Jscd.Fec.Ldpc.Standards;

/// <summary>Reads the standards' numbers. In a file, each table follows its [name], as groups of numbers parted by commas.</summary>
internal static class CodeTables
{
    public static int[][] Read(string file, string table)
    {
        using var reader = new StreamReader(typeof(CodeTables).Assembly.GetManifestResourceStream($"codes/{file}.txt")!);
        string text = reader.ReadToEnd().Split($"[{table}]")[1].Split('[')[0];
        return Array.ConvertAll(text.Split(','), NumbersOf);
    }

    private static int[] NumbersOf(string group) =>
        Array.ConvertAll(group.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries), word =>
            int.Parse(word, CultureInfo.InvariantCulture)
        );
}
