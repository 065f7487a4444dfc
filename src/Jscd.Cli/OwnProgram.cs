using System.Diagnostics;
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

    /// <summary>
    /// On Linux a process can set only one thread's cores, so the pin must be there before the runtime starts its others.
    /// </summary>
    public static Process Start(ProcessStartInfo start, int[]? cores = null)
    {
        if (cores is not null && OperatingSystem.IsLinux())
        {
            Array.ForEach([start.FileName, string.Join(',', cores), "-c"], argument => start.ArgumentList.Insert(0, argument));
            start.FileName = "taskset";
        }
        else if (cores is not null && !OperatingSystem.IsWindows())
        {
            throw new InvalidInputException("this system cannot pin a process to a core");
        }

        Process process = Process.Start(start)!;
        if (cores is not null && OperatingSystem.IsWindows())
        {
            process.ProcessorAffinity = (nint)cores.Sum(core => 1L << core);
        }

        return process;
    }
}
