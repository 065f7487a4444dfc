using System.Diagnostics;
using System.Text.Json.Nodes;
using Jscd.Cli;
using Jscd.Tests.Support;

namespace Jscd.Tests.Clusters;

/// <summary>A real <c>jscd run</c>. Its video goes to a pipe, so it stays in mid-run until the test reads on.</summary>
internal sealed class RunProcess : IDisposable
{
    private readonly string _folder;
    private readonly Process _process;
    private readonly StreamText _errors;

    public RunProcess(string folder, string[] arguments)
    {
        _folder = folder;
        var start = OwnProgram.With(["run", "--video-out", "-", "--out", folder, .. arguments]);
        start.Environment["HOME"] = Directory.CreateDirectory($"{folder}-home").FullName;
        _process = Process.Start(start)!;
        _errors = new StreamText(_process.StandardError);
    }

    public string Errors => _errors.Text;

    /// <summary>Lets it go on by this many frames of the small picture.</summary>
    public async Task AdvanceAsync(int frames)
    {
        var video = new byte[frames * Pictures.Small.Format.Pixels];
        var read = _process.StandardOutput.BaseStream.ReadAtLeastAsync(video, video.Length, throwOnEndOfStream: false);
        Assert.True(await read.AsTask().WaitAsync(Wait.Limit) == video.Length, Errors);
    }

    public void Signal(string name) => Needs.Run("sh", "-c", $"kill -{name} {_process.Id}");

    /// <returns>Its exit code.</returns>
    public async Task<int> EndAsync()
    {
        var video = _process.StandardOutput.BaseStream.CopyToAsync(Stream.Null);
        await Wait.Until(() => video.IsCompleted && _process.HasExited && _errors.HasEnded, () => Errors);
        return _process.ExitCode;
    }

    /// <returns>Its summary.</returns>
    public async Task<JsonNode> FinishAsync()
    {
        Assert.True(await EndAsync() == 0, Errors);
        return JsonNode.Parse(await File.ReadAllTextAsync(Path.Combine(_folder, "summary.json")))!;
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }
}
