using System.Diagnostics;
using System.Text.Json.Nodes;
using Jscd.Benchmarks.RealPackets;
using Jscd.Cli;
using Jscd.Imaging;

namespace Jscd.Benchmarks;

/// <summary>How speed and memory grow with cores, nodes and pixels. Each figure is that of a real <c>jscd throughput</c> process.</summary>
internal sealed class ScalingBenchmark : IDisposable
{
    private const int Rounds = 3;
    private const int Frames = 300;

    private readonly string _folder = Directory.CreateTempSubdirectory("jscd-benchmark-").FullName;
    private int _files;

    public void Cores(Picture picture)
    {
        JsonNode On(int[] cores) => Measure(picture, Frames, ["--nodes", "0"], cores).Points[0];
        Compare("Two cores against one", () => [On([0]), On([0, 1])]);
    }

    // Each run first sends its order and sets up the code on every worker, which must be a small part of its time.
    public void Nodes(Picture picture) =>
        Compare("Two pinned workers against one", () => Measure(picture, 3 * Frames, ["--nodes", "1,2", "--pin"]).Points);

    public void Split(Picture picture) =>
        Compare("split-decoders against one process", () => Measure(picture, Frames, ["split-decoders", "--nodes", "0,1"]).Points);

    public void Pixels(Picture[] colourTiles)
    {
        Console.WriteLine($"{"Picture",-26}{"CPU ms a frame",16}{"Peak memory, MB",18}");
        (double Ms, double Mb) Cost(int width, int height, int frames)
        {
            Picture picture = CodecBenchmark.Mosaic(colourTiles, width, height);
            (JsonNode[] points, double megabytes) = Measure(picture, frames, ["--nodes", "0"]);
            double ms = CpuMsOf(points[0], 0);
            Console.WriteLine($"{picture.Format,-26}{ms,16:0.0}{megabytes,18:0}");
            return (ms, megabytes);
        }

        ((double Ms, double Mb) small, (double Ms, double Mb) large) = (Cost(512, 512, 400), Cost(2560, 1024, 40));
        Console.WriteLine($"{"Ratio",-26}{large.Ms / small.Ms,16:0.0}{large.Mb / small.Mb,18:0.0}");
        _ = Cost(1920, 1080, 60);
    }

    /// <param name="colourTiles">For a 1080p picture.</param>
    /// <param name="other">An earlier release: an installed <c>jscd</c>, or a <c>jscd.dll</c>.</param>
    public void Memory(Picture[] colourTiles, string? other)
    {
        if (!File.Exists(other))
        {
            Console.WriteLine("Skipped: memory takes the path of an earlier release's program.");
            return;
        }

        Picture picture = CodecBenchmark.Mosaic(colourTiles, 1920, 1080);
        double PeakMb(string? program) => Measure(picture, 60, ["--nodes", "0"], program: program).PeakMegabytes;
        Console.WriteLine($"{"Peak memory, MB",-26}{"Ours",8}{"Other",8}{"Ratio",8}");
        for (int round = 0; round < Rounds; round++)
        {
            (double ours, double theirs) = (PeakMb(null), PeakMb(other));
            Console.WriteLine($"{picture.Format,-26}{ours,8:0}{theirs,8:0}{ours / theirs,8:0.00}");
        }
    }

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    private static double FpsOf(JsonNode point) => (double)point["fps"]!;

    // The two take turns, so that a change in the machine's load falls on both.
    private static void Compare(string name, Func<JsonNode[]> measureBaseAndOther)
    {
        JsonNode[][] rounds = [.. Enumerable.Range(0, Rounds).Select(_ => measureBaseAndOther())];
        (double baseFps, double fps) = (rounds.Average(pair => FpsOf(pair[0])), rounds.Average(pair => FpsOf(pair[1])));
        string each = string.Join(", ", rounds.Select(pair => $"{FpsOf(pair[1]) / FpsOf(pair[0]):0.00}"));
        Console.WriteLine($"{name,-36}{fps,8:0.0} / {baseFps:0.0} frames/s = {fps / baseFps:0.00}; by round {each}");

        IEnumerable<string> cpuMs = Enumerable
            .Range(0, rounds[0][1]["loads"]!.AsArray().Count)
            .Select(node => $"{rounds.Average(pair => CpuMsOf(pair[1], node)):0.0}");
        double bytes = (double)rounds[0][1]["wire_bytes_per_frame"]!;
        Console.WriteLine($"  A frame takes {bytes:0} bytes on the wire, and CPU ms of {string.Join(", ", cpuMs)} (the run first)");
    }

    private static double CpuMsOf(JsonNode point, int node) => (double)point["loads"]![node]!["cpu_ms_per_frame"]!;

    private (JsonNode[] Points, double PeakMegabytes) Measure(
        Picture picture,
        int frames,
        string[] arguments,
        int[]? cores = null,
        string? program = null
    )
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
            "12s",
        ];
        string[] all = ["throughput", .. arguments, .. link, "--out", $"{input}.out", "--json"];
        using Process process = OwnProgram.Start(program is null ? OwnProgram.With(all) : Child.Command(program, all), cores);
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
