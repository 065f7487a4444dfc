using System.Diagnostics;

// Commands in one process share Serilog's global logger, and some tests watch the whole heap or the real clock. So tests run one
// at a time. Only a class that names a collection of its own runs beside them, and it must do its work in other processes.
[assembly: CollectionBehavior(CollectionBehavior.CollectionPerAssembly, MaxParallelThreads = -1)]

namespace Jscd.Tests.Support;

/// <summary>Things from outside the project. Without one a test skips, except under CI, where it fails.</summary>
internal static class Needs
{
    public static string ProjectRoot { get; } = FindRoot(AppContext.BaseDirectory);

    public static string Lena => Shared("images/classic/lena512.pgm");

    public static string Chromium => Tool("chromium");

    public static string GStreamer => Tool("gst-launch-1.0");

    public static string Shared(string name)
    {
        var path = Path.GetFullPath(Path.Combine(ProjectRoot, "..", "shared", name));
        Require(Path.Exists(path), $"../shared/{name} is absent");
        return path;
    }

    /// <summary>Has ffmpeg write a file. The options are separated by blanks.</summary>
    public static string Ffmpeg(string options, string path)
    {
        Run("ffmpeg", ["-y", .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries), path]);
        return path;
    }

    /// <summary>Runs a tool that is on the PATH, and requires it to succeed.</summary>
    public static string Run(string tool, params string[] arguments)
    {
        using var process = Process.Start(
            new ProcessStartInfo(Tool(tool), arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        )!;
        var errors = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd() + errors.Result;
        process.WaitForExit();
        Assert.True(process.ExitCode == 0 && !output.Contains("[WARNING]"), $"{tool} {string.Join(' ', arguments)}\n{output}");
        return output;
    }

    private static string Tool(string name)
    {
        string? path = Environment
            .GetEnvironmentVariable("PATH")!
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? $"{name}.exe" : name))
            .FirstOrDefault(File.Exists);
        Require(path is not null, $"{name} is not installed");
        return path!;
    }

    private static void Require(bool isPresent, string reason)
    {
        Assert.False(!isPresent && Environment.GetEnvironmentVariable("CI") == "true", reason);
        Skip.IfNot(isPresent, reason);
    }

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "Jscd.Actors.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}
