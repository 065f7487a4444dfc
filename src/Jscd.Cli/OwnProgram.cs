using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using Jscd.Core;

namespace Jscd.Cli;

/// <summary>Starts this same program again, through the host that runs it.</summary>
internal static class OwnProgram
{
    private static string Host =>
        Path.GetFullPath($"../../../dotnet{(OperatingSystem.IsWindows() ? ".exe" : "")}", RuntimeEnvironment.GetRuntimeDirectory());

    public static ProcessStartInfo With(params string[] arguments) =>
        new(Host, [typeof(OwnProgram).Assembly.Location, .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

    /// <param name="start">The program.</param>
    /// <param name="cores">
    /// To pin it to. They count round those that this process may use, which in a container need not start at 0 or be in a row.
    /// </param>
    public static Process Start(ProcessStartInfo start, int[]? cores = null)
    {
        if (cores is null)
        {
            return Process.Start(start)!;
        }

        if (OperatingSystem.IsLinux())
        {
            return StartUnderTaskset(start, Among(AllowedOnLinux(), cores));
        }

        if (!OperatingSystem.IsWindows())
        {
            throw new InvalidInputException("this system cannot pin a process to a core");
        }

        using var own = Process.GetCurrentProcess();
        long mask = own.ProcessorAffinity;
        int[] allowed = [.. Enumerable.Range(0, 64).Where(core => ((mask >> core) & 1) == 1)];
        Process process = Process.Start(start)!;
        process.ProcessorAffinity = (nint)Among(allowed, cores).Sum(core => 1L << core);
        return process;
    }

    /// <summary>Reads Linux's list of cores, as in <c>2-3,70</c>.</summary>
    public static int[] ParseCores(string list) =>
        [
            .. from range in list.Split(',')
            let ends = Array.ConvertAll(range.Split('-'), end => int.Parse(end, CultureInfo.InvariantCulture))
            from core in Enumerable.Range(ends[0], ends[^1] - ends[0] + 1)
            select core,
        ];

    private static int[] Among(int[] allowed, int[] cores) => [.. cores.Select(core => allowed[core % allowed.Length]).Distinct()];

    // Process.ProcessorAffinity stops at 64 cores.
    private static int[] AllowedOnLinux()
    {
        const string Field = "Cpus_allowed_list:";
        string? line = File.ReadLines("/proc/self/status").FirstOrDefault(line => line.StartsWith(Field, StringComparison.Ordinal));
        return line is null ? [.. Enumerable.Range(0, Environment.ProcessorCount)] : ParseCores(line[Field.Length..]);
    }

    // A process can set only one thread's cores, so the pin must be there before the runtime starts its others.
    private static Process StartUnderTaskset(ProcessStartInfo start, int[] cores)
    {
        Array.ForEach([start.FileName, string.Join(',', cores), "-c"], argument => start.ArgumentList.Insert(0, argument));
        start.FileName = "taskset";
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw new InvalidInputException("--pin needs taskset, from util-linux, on the PATH", error);
        }
    }
}
