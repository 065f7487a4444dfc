using System.Diagnostics;
using System.Text.Json.Nodes;
using Jscd.Cli;
using Jscd.Imaging;

namespace Jscd.Benchmarks;

/// <summary>The virtual clock's median latency against the real one's, after <c>jscd calibrate</c>. Each is a process of its own.</summary>
internal static class ClockBenchmark
{
    // Slow enough that no frame waits for the one before, even on a slow machine.
    private const string OneAtATime = "input.frames=21 input.fps=2 pipeline.frames-in-flight=1";
    private const string Overload = "input.frames=200 input.fps=100";

    private static readonly (string Name, string Settings)[] Links =
    [
        ("ldpc", OneAtATime),
        ("ulp", $"{OneAtATime} scheme=ulp"),
        ("chase", $"{OneAtATime} scheme=chase"),
        ("vlc at 2.5 dB", $"{OneAtATime} scheme=vlc channel.ebn0-db=2.5"),
        ("ldpc overloaded, hold", Overload),
        ("ldpc overloaded, drop-oldest", $"{Overload} pipeline.overload=drop-oldest"),
    ];

    public static void Run(Picture picture)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("jscd-benchmark-");
        try
        {
            string input = Path.Combine(folder.FullName, "input.png");
            string costs = Path.Combine(folder.FullName, "costs.conf");
            string defaults = Path.Combine(folder.FullName, "defaults.conf");
            File.WriteAllText(defaults, "jscd.seed = 1");
            PictureFile.Write(picture, input);
            Jscd("calibrate", "--input", input, "--out", costs, "--json");
            Console.WriteLine($"{"Median latency, ms",-30}{"Real",9}{"Virtual",9}{"Ratio",7}{"Frames shown",16}{"Default costs",15}");
            foreach ((string name, string settings) in Links)
            {
                JsonNode Measure(string scenario, string clock) =>
                    Jscd([
                        "run",
                        scenario,
                        "--input",
                        input,
                        "--out",
                        Path.Combine(folder.FullName, "run"),
                        "--force",
                        "--json",
                        .. $"{settings} compare=off clock={clock}".Split(' ').SelectMany(setting => (string[])["--set", setting]),
                    ]);
                (JsonNode real, JsonNode modelled) = (Measure(costs, "real"), Measure(costs, "virtual"));
                string shown = $"{real["frames"]!["delivered"]}, {modelled["frames"]!["delivered"]}";
                Console.Write(
                    $"{name,-30}{MedianMs(real),9:0.0}{MedianMs(modelled),9:0.0}{MedianMs(modelled) / MedianMs(real),7:0.00}"
                );
                Console.WriteLine($"{shown,16}{MedianMs(Measure(defaults, "virtual")),15:0.0}");
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static double MedianMs(JsonNode summary) => (double)summary["latency_ms"]!["p50"]!;

    private static JsonNode Jscd(params string[] arguments)
    {
        using Process process = OwnProgram.Start(OwnProgram.With(arguments), null);
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? JsonNode.Parse(output)! : throw new InvalidOperationException(errors.Result);
    }
}
