using System.Runtime.InteropServices;
using Jscd.Benchmarks;
using Jscd.Benchmarks.ChannelCodes;
using Jscd.Benchmarks.RealPackets;
using Jscd.Fec.Simd;
using Jscd.Imaging;
using Jscd.Scenarios.Input;

Console.WriteLine(
    $"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.ProcessArchitecture}, vectors of up to {(int)Processor.WidestVectors} bits, {Environment.ProcessorCount} cores"
);
Picture Grey() => InputFrames.Read(args.ElementAtOrDefault(1) ?? "builtin");
Picture[] Colour() =>
    [.. ((string[])["astronaut.png", "coffee.png"]).Select(name => PictureFile.Read(Path.Combine(AppContext.BaseDirectory, name)))];
string Clip() => args is [not "all", var clip, ..] ? (Path.Exists(clip) ? Path.GetFullPath(clip) : clip) : "builtin-clip";
using var scaling = new ScalingBenchmark();
Dictionary<string, Action> benchmarks = new()
{
    ["codes"] = ChannelCodeBenchmark.Run,
    ["nr"] = () => Child.InFolder(NrBenchmark.Run),
    ["spa"] = SumProductBenchmark.Run,
    ["codec"] = () => CodecBenchmark.Run(Grey(), Colour()),
    ["decode"] = () => CodecBenchmark.Run(Clip()),
    ["frame"] = () => FrameBenchmark.RunAsync(Grey()).GetAwaiter().GetResult(),
    ["hd"] = () => HdBenchmark.RunAsync(Clip(), [.. args.Skip(2)]).GetAwaiter().GetResult(),
    ["latency"] = () => Child.InFolder(folder => LatencyBenchmark.Run(Clip(), folder)),
    ["memory"] = () => scaling.Memory(Colour(), args is ["memory", var release] ? release : null),
    ["cores"] = () => scaling.Cores(Grey()),
    ["pixels"] = () => scaling.Pixels(Colour()),
    ["nodes"] = () => scaling.Nodes(Grey()),
    ["split"] = () => scaling.Split(Grey()),
    ["sweep"] = () => SweepBenchmark.Run(Grey(), Colour()),
    ["guess"] = () => GuessBenchmark.Run(Grey()),
    ["model"] = () =>
        ModelBenchmark.Run(args is ["model", var clip, ..] ? clip : "builtin-clip", args.ElementAtOrDefault(2) ?? "nr-6336-4224"),
    ["clocks"] = () => ClockBenchmark.Run(Grey()),
    ["overload"] = () => Child.InFolder(folder => OverloadBenchmark.Run(Clip(), [.. args.Skip(2)], folder)),
    ["start"] = () => Child.InFolder(folder => StartBenchmark.Run([.. args.Skip(1)], folder)),
    ["delay"] = DelayBenchmark.Run,
    ["relay"] = () => Child.InFolder(RelayBenchmark.Run),
    ["gstreamer"] = () => Child.InFolder(folder => GStreamerBenchmark.Run(Clip(), folder)),
    ["sockets"] = () =>
        Child.InFolder(folder => new ChainBenchmark(Clip(), folder).AgainstRun(args is ["sockets", _, var costs] ? costs : null)),
    ["nack"] = () => Child.InFolder(folder => new ChainBenchmark(Clip(), folder).Retransmission()),
    ["srt"] = () => Child.InFolder(folder => new ChainBenchmark(Clip(), folder).Srt()),
    ["parity"] = () => Child.InFolder(folder => new ChainBenchmark(Clip(), folder).ForwardCorrection()),
    ["soak"] = () => Child.InFolder(SoakBenchmark.Run),
};
if (args is [var wanted, ..] && wanted != "all" && !benchmarks.ContainsKey(wanted))
{
    Console.Error.WriteLine($"The arguments are [all | {string.Join(" | ", benchmarks.Keys)} [PICTURE or CLIP]].");
    return 2;
}

foreach ((_, Action run) in benchmarks.Where(benchmark => args is [] or ["all", ..] || benchmark.Key == args[0]))
{
    Console.WriteLine();
    run();
}

return 0;
