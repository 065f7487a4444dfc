using System.Runtime.InteropServices;
using Jscd.Actors;
using Jscd.Benchmarks;
using Jscd.Benchmarks.ChannelCodes;
using Jscd.Fec.Simd;

Console.WriteLine(
    $"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.ProcessArchitecture}, vectors of up to {(int)Processor.WidestVectors} bits, one thread"
);
Dictionary<string, Action> benchmarks = new()
{
    ["codes"] = ChannelCodeBenchmark.Run,
    ["spa"] = SumProductBenchmark.Run,
    ["delay"] = DelayBenchmark.Run,
    ["guess"] = () => GuessBenchmark.Run(InputFrames.Read(args.ElementAtOrDefault(1) ?? "builtin")),
    ["codec"] = () => CodecBenchmark.Run(InputFrames.Read(args.ElementAtOrDefault(1) ?? "builtin")),
};
if (args is [var wanted, ..] && !benchmarks.ContainsKey(wanted))
{
    Console.Error.WriteLine($"The arguments are [{string.Join(" | ", benchmarks.Keys)} [PICTURE]].");
    return 2;
}

foreach ((_, Action run) in benchmarks.Where(benchmark => args.Length == 0 || benchmark.Key == args[0]))
{
    run();
}

return 0;
