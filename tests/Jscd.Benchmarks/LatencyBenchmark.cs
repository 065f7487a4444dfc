using Jscd.Benchmarks.RealPackets;

namespace Jscd.Benchmarks;

/// <summary>The median latency of frames that are each alone in the graph, in a process with two cores and in one with one.</summary>
internal static class LatencyBenchmark
{
    private const int Rounds = 3;

    private static readonly string[] Alone = ["clock=real", "input.fps=4", "input.frames=40", "report.traced-frames=0"];

    public static void Run(string clip, string folder)
    {
        Console.WriteLine($"{"Latency, ms",-16}{"One core",10}{"Two",8}{"Ratio",8}   By round");
        foreach ((string name, string[] settings) in HdBenchmark.Links)
        {
            double MedianMs(int[] cores)
            {
                using var child = Child.Jscd(["run", "--input", clip, "--out", "run", "--force", .. settings, .. Alone], folder, cores);
                return (double)child.Json["latency_ms"]!["p50"]!;
            }

            (double One, double Two)[] rounds = [.. Enumerable.Range(0, Rounds).Select(_ => (MedianMs([0]), MedianMs([0, 1])))];
            (double one, double two) = (rounds.Average(round => round.One), rounds.Average(round => round.Two));
            string each = string.Join(", ", rounds.Select(round => $"{round.Two / round.One:0.00}"));
            Console.WriteLine($"{name,-16}{one,10:0.0}{two,8:0.0}{two / one,8:0.00}   {each}");
        }
    }
}
