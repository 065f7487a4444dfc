using System.Diagnostics;
using Jscd.Benchmarks.RealPackets;
using MathNet.Numerics.Statistics;

namespace Jscd.Benchmarks;

/// <summary>A run of one frame, from start to exit, by one program against another. They take turns.</summary>
internal static class StartBenchmark
{
    private const int Runs = 7;

    /// <param name="programs">Ours and the one to compare with: each an installed <c>jscd</c>, or a <c>jscd.dll</c>.</param>
    /// <param name="folder">For the runs' files.</param>
    public static void Run(string[] programs, string folder)
    {
        if (programs.Length != 2 || !programs.All(File.Exists))
        {
            Console.WriteLine("Skipped: start takes the paths of two programs, this one's and an earlier release's.");
            return;
        }

        double[][] turns = [.. Enumerable.Range(0, 1 + Runs).Select(_ => Array.ConvertAll(programs, program => Seconds(program, folder)))];
        double MedianOf(int program) => turns.Skip(1).Select(turn => turn[program]).Median();
        void Print(string name, double ours, double other) =>
            Console.WriteLine($"{name,-26}{ours,8:0.00}{other,8:0.00}{ours / other,8:0.00}");

        Console.WriteLine($"{"jscd run, seconds",-26}{"Ours",8}{"Other",8}{"Ratio",8}");
        Print("First run", turns[0][0], turns[0][1]);
        Print($"Median of the next {Runs}", MedianOf(0), MedianOf(1));
    }

    private static double Seconds(string program, string folder)
    {
        long start = Stopwatch.GetTimestamp();
        using var child = new Child(Child.Command(program, ["run", "--out", "run", "--force"]), folder);
        return child.Output.Contains("Digest:", StringComparison.Ordinal)
            ? Stopwatch.GetElapsedTime(start).TotalSeconds
            : throw new IOException($"{program} did not finish a run");
    }
}
