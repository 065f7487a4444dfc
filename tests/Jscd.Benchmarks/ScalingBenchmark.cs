using System.Diagnostics;
using System.Text.Json.Nodes;
using Jscd.Cli;
using Jscd.Imaging;

namespace Jscd.Benchmarks;

/// <summary>How speed and memory grow with cores, nodes and pixels. Each figure is that of a real <c>jscd throughput</c> process.</summary>
internal sealed class ScalingBenchmark : IDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory("jscd-benchmark-").FullName;
    private int _files;

    public void Cores(Picture picture)
    {
        double Fps(int[] cores) => FpsOf(Measure(picture, 400, ["--nodes", "0"], cores).Points[0]);
        Print("Two cores against one", Fps([0, 1]), Fps([0]));
    }

    public void Nodes(Picture picture)
    {
        JsonNode[] byFrame = Measure(picture, 400, ["--nodes", "1,2", "--pin"]).Points;
        Print("Two pinned workers against one", FpsOf(byFrame[1]), FpsOf(byFrame[0]));
        JsonNode[] split = Measure(picture, 400, ["split-decoders", "--nodes", "0,1"]).Points;
        Print("split-decoders against one process", FpsOf(split[1]), FpsOf(split[0]));
        foreach (JsonNode point in (JsonNode[])[byFrame[1], split[1]])
        {
            string cpuMs = string.Join(", ", point["loads"]!.AsArray().Select(node => $"{(double)node!["cpu_ms_per_frame"]!:0.00}"));
            Console.WriteLine(
                $"  By {point["placement"]}, a frame takes {(double)point["wire_bytes_per_frame"]!:0} bytes, and CPU ms of {cpuMs} (the run first)"
            );
        }
    }

    public void Pixels(Picture[] colourTiles)
    {
        Console.WriteLine($"{"Picture",-26}{"CPU ms a frame",16}{"Peak memory, MB",18}");
        (double Ms, double Mb) Cost(int width, int height, int frames)
        {
            Picture picture = CodecBenchmark.Mosaic(colourTiles, width, height);
            (JsonNode[] points, double megabytes) = Measure(picture, frames, ["--nodes", "0"]);
            double ms = (double)points[0]["loads"]![0]!["cpu_ms_per_frame"]!;
            Console.WriteLine($"{picture.Format,-26}{ms,16:0.0}{megabytes,18:0}");
            return (ms, megabytes);
        }

        ((double Ms, double Mb) small, (double Ms, double Mb) large) = (Cost(512, 512, 200), Cost(2560, 1024, 30));
        Console.WriteLine($"{"Ratio",-26}{large.Ms / small.Ms,16:0.0}{large.Mb / small.Mb,18:0.0}");
        _ = Cost(1920, 1080, 60);
    }

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    private static double FpsOf(JsonNode point) => (double)point["fps"]!;

    private static void Print(string name, double fps, double baseFps) =>
        Console.WriteLine($"{name,-36}{fps,8:0.0} / {baseFps:0.0} frames/s = {fps / baseFps:0.00}");

    private (JsonNode[] Points, double PeakMegabytes) Measure(Picture picture, int frames, string[] arguments, int[]? cores = null)
    {
        string input = Path.Combine(_folder, $"{_files++}.png");
        PictureFile.Write(picture, input);
        string[] link =
        [
            "--input",
            input,
            "--set",
            "channel.ebn0-db=4.4",
            "--set",
            "compare=off",
            "--frames",
            $"{frames}",
            "--warm-up",
            "15s",
        ];
        using Process process = OwnProgram.Start(
            OwnProgram.With(["throughput", .. arguments, .. link, "--out", $"{input}.out", "--json"]),
            cores
        );
        (Task<string> output, Task<string> errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        long peakBytes = 0;
        while (!process.WaitForExit(200))
        {
            process.Refresh();
            peakBytes = Math.Max(peakBytes, PeakOf(process));
        }

        return process.ExitCode == 0
            ? ([.. JsonNode.Parse(output.Result)!.AsArray().OfType<JsonNode>()], peakBytes / 1e6)
            : throw new InvalidOperationException(errors.Result);
    }

    private static long PeakOf(Process process)
    {
        try
        {
            return Math.Max(process.PeakWorkingSet64, process.WorkingSet64);
        }
        catch (InvalidOperationException)
        {
            // It has just ended.
            return 0;
        }
    }
}
