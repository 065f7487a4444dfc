using Jscd.Actors;

namespace Jscd.Benchmarks;

/// <summary>How closely the real clock meets a set delay on the feedback link, through the whole graph.</summary>
internal static class DelayBenchmark
{
    public static void Run()
    {
        Console.WriteLine("One way on the feedback link, real clock, 40 frames at 5 a second");
        Console.WriteLine($"{"Set, ms",-10}{"Median",10}{"99%",10}{"Ratio",8}");
        foreach (double delayMs in (double[])[0.2, 1, 5])
        {
            Scenario scenario = Scenario
                .Default.With("clock", "real")
                .With("compare", "off")
                .With("input.frames", "40")
                .With("input.fps", "5")
                .With("feedback.delay", $"{delayMs}ms");
            LatencySummary measured = Emulator.RunAsync(scenario).GetAwaiter().GetResult().Timing.OneWayMs!;
            Console.WriteLine($"{delayMs,-10}{measured.P50,10:0.000}{measured.P99,10:0.000}{measured.P50 / delayMs,8:0.000}");
        }
    }
}
