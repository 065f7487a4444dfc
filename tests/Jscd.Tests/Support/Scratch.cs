using System.Text.Json.Nodes;
using Jscd.Cli;
using Jscd.Imaging;

namespace Jscd.Tests.Support;

public sealed record Outcome(int ExitCode, string Out, string Error)
{
    public JsonNode Json
    {
        get
        {
            Assert.True(ExitCode == 0, Error);
            return JsonNode.Parse(Out)!;
        }
    }

    public void AssertRefused(string cause, int exitCode = 2)
    {
        Assert.Contains(cause, Assert.Single(Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
        Assert.Equal((exitCode, ""), (ExitCode, Out));
    }
}

/// <summary>Gives each test a folder of its own, and the command.</summary>
public abstract class Scratch : IDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory("jscd-test-").FullName;
    private int _names;

    public void Dispose()
    {
        Directory.Delete(_folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static Task<Outcome> Jscd(params string[] arguments) => Jscd(arguments, CancellationToken.None);

    protected static Task<Outcome> Jscd(string[] arguments, CancellationToken stop) => Jscd(arguments, null, null, null, stop);

    protected static async Task<Outcome> Jscd(
        string[] arguments,
        Stream? input,
        Stream? binaryOutput,
        StringWriter? errors,
        CancellationToken stop
    )
    {
        using StringWriter output = new(),
            error = errors ?? new();
        var terminal = new Terminal(output, error, ShowsProgress: false) { BinaryIn = input, OpenBinaryOut = () => binaryOutput! };
        var exitCode = await App.RunAsync(arguments, terminal, stop).WaitAsync(TimeSpan.FromMinutes(5), CancellationToken.None);
        Serilog.Log.CloseAndFlush();
        return new Outcome(exitCode, output.ToString(), error.ToString());
    }

    /// <summary>Turns "a=1 b=2" into arguments.</summary>
    protected static string[] Set(string settings) =>
        [.. settings.Split(' ', StringSplitOptions.RemoveEmptyEntries).SelectMany(setting => new[] { "--set", setting })];

    /// <summary>One column of a folder's frames.csv.</summary>
    protected static string[] CsvColumn(string folder, string heading)
    {
        string[][] rows = [.. File.ReadLines(Path.Combine(folder, "frames.csv")).Select(line => line.Split(','))];
        return [.. rows.Skip(1).Select(row => row[Array.IndexOf(rows[0], heading)])];
    }

    /// <summary>A folder of three pictures that differ in shape, colour and depth.</summary>
    protected string MixedStills()
    {
        Directory.CreateDirectory(PathOf("set"));
        Write("set/1-wide.png", Pictures.Crop(Pictures.Camera, 160, 80, 192, 128));
        Write("set/2-tall.png", Pictures.Crop(Pictures.Sample("coffee.png"), 100, 80, 128, 192));
        Write("set/10-deep.png", Pictures.Make(150, 150, 1, 16, (x, y, _) => 257 * Pictures.Small.GetPlane(0)[(192 * y) + x]));
        return PathOf("set");
    }

    protected string PathOf(string name) => Path.Combine(_folder, name);

    protected string NewPath() => PathOf($"out{_names++}");

    protected string Write(string name, string text)
    {
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    protected string Write(string name, Picture picture)
    {
        PictureFile.Write(picture, PathOf(name));
        return PathOf(name);
    }

    protected string SmallPicture() => Write("small.png", Pictures.Small);

    /// <summary>The JSON summary of a run. The further arguments may name a scenario.</summary>
    protected async Task<JsonNode> Run(string picture, string settings, params string[] more) =>
        (await Jscd(["run", .. more, "--input", picture, "--out", NewPath(), "--json", .. Set(settings)])).Json;
}

internal static class JsonPaths
{
    public static JsonNode? At(this JsonNode node, string path) =>
        path.Split('.').Aggregate<string, JsonNode?>(node, (parent, name) => parent![name]);

    public static double Number(this JsonNode node, string path) => node.At(path)!.GetValue<double>();

    public static string Digest(this JsonNode node) => node["digest"]!.GetValue<string>();
}
