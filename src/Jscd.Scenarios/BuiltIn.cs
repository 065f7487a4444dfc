using System.Text;
using Jscd.Imaging;
using Jscd.Imaging.Video;

namespace Jscd.Scenarios;

/// <summary>The scenarios, the picture and the clip that are embedded in this library.</summary>
internal static class BuiltIn
{
    public const string LteTrace = "lte";

    private const string ScenarioFolder = "hocon/";

    public static IEnumerable<string> ScenarioNames =>
        from resource in typeof(BuiltIn).Assembly.GetManifestResourceNames()
        where resource.StartsWith(ScenarioFolder, StringComparison.Ordinal) && resource.EndsWith(".conf", StringComparison.Ordinal)
        orderby resource
        select Path.GetFileNameWithoutExtension(resource);

    public static string ScenarioText(string name) => Text($"{name}.conf");

    /// <summary>A file of the hocon folder.</summary>
    public static string Text(string file) => Encoding.UTF8.GetString(Read($"{ScenarioFolder}{file}")).ReplaceLineEndings("\n");

    public static Picture Picture() => PictureFile.Parse(Read("camera.png"), _ => { });

    public static FrameSource Clip(int? frames) => new DifferenceClip(new MemoryStream(Read("bunny.zip")), frames);

    private static byte[] Read(string resource)
    {
        using Stream stream = typeof(BuiltIn).Assembly.GetManifestResourceStream(resource)!;
        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
