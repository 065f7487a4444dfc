using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json.Nodes;
using Jscd.Cli;

namespace Jscd.Benchmarks.RealPackets;

/// <summary>A process that a benchmark starts, and ends.</summary>
internal sealed class Child : IDisposable
{
    private readonly Process _process;
    private readonly BlockingCollection<string> _errors = [];
    private readonly Task<string> _output;

    public Child(string program, string arguments, string folder)
        : this(new ProcessStartInfo(program, arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries)), folder) { }

    public Child(ProcessStartInfo start, string folder, int[]? cores = null)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.WorkingDirectory = folder;
        _process = OwnProgram.Start(start, cores);
        _output = Task.Factory.StartNew(_process.StandardOutput.ReadToEnd, TaskCreationOptions.LongRunning);
        Task.Factory.StartNew(ReadErrors, TaskCreationOptions.LongRunning);
    }

    /// <summary>Waits until it says where it listens.</summary>
    public string Address =>
        _errors.GetConsumingEnumerable().First(line => line.StartsWith("Listening on", StringComparison.Ordinal)).Split(' ')[^1];

    /// <summary>Waits for its end.</summary>
    public string Output
    {
        get
        {
            _process.WaitForExit();
            return _output.Result;
        }
    }

    public JsonNode Json =>
        Output is ['{' or '[', ..] json
            ? JsonNode.Parse(json)!
            : throw new IOException(string.Join('\n', _errors.GetConsumingEnumerable()));

    /// <summary>Its resident memory. Null once it has ended.</summary>
    public double? Megabytes
    {
        get
        {
            _process.Refresh();
            return _process.HasExited ? null : _process.WorkingSet64 / 1e6;
        }
    }

    /// <summary>Words with an equals sign are settings.</summary>
    public static Child Jscd(string arguments, string folder) => Jscd(arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries), folder);

    /// <inheritdoc cref="Jscd(string, string)"/>
    public static Child Jscd(string[] words, string folder, int[]? cores = null) =>
        new(
            OwnProgram.With([.. words.SelectMany(word => word.Contains('=') ? ["--set", word] : (string[])[word]), "--json"]),
            folder,
            cores
        );

    /// <summary>For an installed <c>jscd</c>, or a <c>jscd.dll</c>.</summary>
    public static ProcessStartInfo Command(string program, string[] arguments)
    {
        string path = Path.GetFullPath(program);
        ProcessStartInfo start = Path.GetExtension(path) == ".dll" ? new("dotnet", [path, .. arguments]) : new(path, arguments);
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        return start;
    }

    public static string Run(string program, string arguments, string folder)
    {
        using var child = new Child(program, arguments, folder);
        return child.Output;
    }

    /// <summary>Runs a benchmark in a folder of its own, or says which peer it lacks.</summary>
    public static void InFolder(Action<string> benchmark)
    {
        string folder = Directory.CreateTempSubdirectory("jscd-benchmark-").FullName;
        try
        {
            benchmark(folder);
        }
        catch (Win32Exception error)
        {
            Console.WriteLine($"Skipped: {error.Message}");
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    public void Stop()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Stop();
        _process.Dispose();
    }

    private void ReadErrors()
    {
        while (_process.StandardError.ReadLine() is { } line)
        {
            _errors.Add(line);
        }

        _errors.CompleteAdding();
    }
}
