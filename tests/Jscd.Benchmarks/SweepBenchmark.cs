using System.Diagnostics;
using Jscd.Cli;
using Jscd.Imaging;

namespace Jscd.Benchmarks;

/// <summary>What each frame of a sweep costs the run's own process, when two workers take the frames.</summary>
/// <remarks>
/// It reads the process's CPU time as the checkpoint grows, so start-up and the report do not count. A member of a cluster also
/// spends time by the second, whatever it does. A thumbnail's frames come so fast that they show the cost without that.
/// </remarks>
internal static class SweepBenchmark
{
    private const int ThumbnailSide = 64;

    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan Measured = TimeSpan.FromSeconds(20);

    public static void Run(Picture picture, Picture[] colourTiles)
    {
        Console.WriteLine("The run's own process in a sweep by frame, on two workers");
        Console.WriteLine($"{"Picture",-26}{"Frames/s",10}{"CPU ms a frame",16}{"CPU ms a second",17}");
        Measure(picture);
        Measure(CodecBenchmark.Mosaic(colourTiles, ThumbnailSide, ThumbnailSide));
    }

    private static void Measure(Picture picture)
    {
        string folder = Directory.CreateTempSubdirectory("jscd-benchmark-").FullName;
        string input = Path.Combine(folder, "picture.png");
        string output = Path.Combine(folder, "sweep");
        PictureFile.Write(picture, input);
        string[] arguments = ["sweep", "--input", input, "--out", output, "--nodes", "2", "--frames", "10000000"];
        string[] point = ["--vary", "channel.ebn0-db=4.4", "--set", "compare=off"];
        string checkpoint = Path.Combine(output, "checkpoint.jsonl");
        using (Process run = OwnProgram.Start(OwnProgram.With([.. arguments, .. point]), null))
        {
            (double CpuMs, long Bytes) After(TimeSpan time)
            {
                Thread.Sleep(time);
                run.Refresh();
                return (run.TotalProcessorTime.TotalMilliseconds, new FileInfo(checkpoint).Length);
            }

            (double CpuMs, long Bytes) first = After(WarmUp);
            (double CpuMs, long Bytes) last = After(Measured);
            run.Kill(entireProcessTree: true);
            run.WaitForExit();
            double cpuMs = last.CpuMs - first.CpuMs;
            int frames = File.ReadAllBytes(checkpoint).AsSpan((int)first.Bytes..(int)last.Bytes).Count((byte)'\n');
            double seconds = Measured.TotalSeconds;
            Console.WriteLine($"{picture.Format,-26}{frames / seconds,10:0.0}{cpuMs / frames,16:0.000}{cpuMs / seconds,17:0.0}");
        }

        Directory.Delete(folder, recursive: true);
    }
}
