using Jscd.Imaging;

namespace Jscd.Actors;

/// <summary>The scenarios and the picture that are embedded in this library.</summary>
internal static class BuiltIn
{
    private const string ScenarioFolder = "hocon/";

    public static IEnumerable<string> ScenarioNames =>
        from resource in typeof(BuiltIn).Assembly.GetManifestResourceNames()
        where resource.StartsWith(ScenarioFolder, StringComparison.Ordinal)
        orderby resource
        select Path.GetFileNameWithoutExtension(resource);

    public static string ScenarioText(string name) =>
        System.Text.Encoding.UTF8.GetString(Read($"{ScenarioFolder}{name}.conf")).ReplaceLineEndings("\n");

    public static Picture Picture() => PictureFile.Parse(Read("camera.png"), _ => { });

    private static byte[] Read(string resource)
    {
        using Stream stream = typeof(BuiltIn).Assembly.GetManifestResourceStream(resource)!;
        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
