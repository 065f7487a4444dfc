using System.Text.Json.Nodes;
using Jscd.Benchmarks.RealPackets;

namespace Jscd.Benchmarks;

/// <summary>The frames a second that are in time, with a source twice as fast as the machine, over what the machine can do.</summary>
internal static class OverloadBenchmark
{
    private const int Rounds = 3;
    private const string Live = "clock=real deadline=200ms pipeline.overload=drop-oldest";

    /// <param name="clip">Its frames are sent once for each figure.</param>
    /// <param name="more">Settings for both runs, such as <c>pipeline.admit=all</c>.</param>
    /// <param name="folder">For the runs' files.</param>
    public static void Run(string clip, string[] more, string folder)
    {
        Console.WriteLine(
            $"{"Frames/s",-16}{"Machine",9}{"Source",9}{"In time",9}{"Ratio",7}{"Delivered",11}{"Intact",8}{"Late",6}{"Dropped",9}{"Median ms",11}{"PSNR dB",9}"
        );
        foreach ((string name, string[] settings) in HdBenchmark.Links.SelectMany(link => Enumerable.Repeat(link, Rounds)))
        {
            JsonNode Jscd(string command, string words)
            {
                string[] all = [.. settings, .. more, .. words.Split(' ', StringSplitOptions.RemoveEmptyEntries)];
                using var child = Child.Jscd([command, "--input", clip, "--out", command, "--force", .. all], folder);
                return child.Json;
            }

            double machineFps = (double)Jscd("throughput", "--nodes 0")[0]!["fps"]!;
            JsonNode run = Jscd("run", $"{Live} input.fps={2 * machineFps:0.00}");
            JsonNode frames = run["frames"]!;
            double inTimeFps = 2 * machineFps * (int)frames["delivered"]! / (int)frames["sent"]!;
            Console.WriteLine(
                $"{name,-16}{machineFps,9:0.0}{2 * machineFps,9:0.0}{inTimeFps,9:0.0}{inTimeFps / machineFps,7:0.00}"
                    + $"{frames["delivered"],11}{run["joint"]!["intact_frames"],8}{frames["late"],6}{frames["dropped"],9}"
                    + $"{(double?)run["latency_ms"]?["p50"],11:0}{(double)run["joint"]!["psnr_db"]!,9:0.0}"
            );
        }
    }
}
