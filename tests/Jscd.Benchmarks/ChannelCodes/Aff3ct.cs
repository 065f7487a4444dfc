using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;

namespace Jscd.Benchmarks.ChannelCodes;

/// <summary>AFF3CT's simulator, on one thread, and in 32-bit floats unless a mode says otherwise. Its own timings of its modules leave out its start-up.</summary>
internal sealed class Aff3ct(string path)
{
    public const string Variable = "AFF3CT";

    private const string Common = "-t 1 --sim-stats --no-colors --ter-freq 0 --src-implem FAST --mdm-implem FAST --chn-implem FAST";
    private const int TrialShare = 8;

    public static Aff3ct? Find() => Environment.GetEnvironmentVariable(Variable) is { } path && File.Exists(path) ? new(path) : null;

    /// <summary>Tries each mode on a few frames. Null if it can run none of them.</summary>
    /// <remarks>A short trial on a busy machine can mislead, so the best two run in every round, and the faster one counts.</remarks>
    public Contender? Best(string[] work, string[] modes, double ebN0Db, int frames, bool isWholeChain)
    {
        Tally? Run(string mode, int count, int seed)
        {
            string options = $"{mode} {Common} -m {ebN0Db} -M {ebN0Db} -n {count} -e {2 * count} --sim-seed {seed}";
            return Simulate([.. work, .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)], isWholeChain);
        }

        List<(string Mode, double Speed)> trials = [];
        foreach (string mode in modes)
        {
            if (Run(mode, Math.Max(1, frames / TrialShare), 0) is { } trial)
            {
                trials.Add((mode, trial.FramesPerSecond));
            }
            else
            {
                Console.WriteLine($"(AFF3CT could not run {mode.Trim()}.)");
            }
        }

        string[] best = [.. trials.OrderByDescending(trial => trial.Speed).Take(2).Select(trial => trial.Mode)];
        Tally Faster(int round) =>
            best.Select(mode => Run(mode, frames, round) ?? throw new InvalidOperationException($"AFF3CT failed in {mode}."))
                .MaxBy(tally => tally.FramesPerSecond);
        return best.Length == 0 ? null : new Contender($"AFF3CT {string.Join(" or ", best.Select(NameOf))}", Faster);
    }

    private static string NameOf(string mode) => string.Join(' ', mode.Split(' ').Where(word => word is [not '-', ..]));

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    private static Tally? Read(string output, bool isWholeChain)
    {
        const StringSplitOptions Cells = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;
        string[][] rows = [.. output.Split('\n').Select(line => line.Split('|', Cells))];

        // A task's row has its module, name, timer and calls first, and its mean, least and most microseconds last.
        double microseconds = rows.Where(row => row is [_, not "*", "*", _, _, _, _, _, _, _, _, _])
            .Where(row => isWholeChain || row[1].StartsWith("decode", StringComparison.Ordinal))
            .Sum(row => Number(row[3]) * Number(row[^3]));

        // The result's row has two noise levels, and then the frames, the wrong bits and the wrong frames.
        return microseconds > 0 && rows.LastOrDefault(row => row is [[not '#', ..], _, _, _, _, _, _, _, _]) is { } result
            ? new Tally(microseconds / 1e6, (long)Number(result[2]), (long)Number(result[4]))
            : null;
    }

    private static double? ChildrenCpuSeconds()
    {
        const int Children = -1;
        long[] usage = new long[18];
        return OperatingSystem.IsLinux() && Environment.Is64BitProcess && GetUsage(Children, usage) == 0
            ? usage[0] + usage[2] + ((usage[1] + usage[3]) / 1e6)
            : null;
    }

    [DllImport("libc", EntryPoint = "getrusage")]
    private static extern int GetUsage(int whose, [Out] long[] usage);

    private Tally? Simulate(string[] arguments, bool isWholeChain)
    {
        (double? cpuBefore, long start) = (ChildrenCpuSeconds(), Stopwatch.GetTimestamp());
        var command = new ProcessStartInfo(path, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        using Process process = Process.Start(command)!;
        process.BeginErrorReadLine();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();

        // Its timings are by the wall clock. It must not be charged for the time that other programs had the processor.
        double running = Math.Min(1, ((ChildrenCpuSeconds() - cpuBefore) / Stopwatch.GetElapsedTime(start).TotalSeconds) ?? 1);
        return process.ExitCode == 0 && Read(output, isWholeChain) is { } tally ? tally with { Seconds = tally.Seconds * running } : null;
    }
}
