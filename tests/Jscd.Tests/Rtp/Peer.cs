using System.Diagnostics;
using Jscd.Tests.Clusters;

namespace Jscd.Tests.RealPackets;

/// <summary>A real process on loopback.</summary>
internal sealed class Peer : IDisposable
{
    private readonly Process _process;
    private readonly StreamText _output;
    private readonly StreamText _errors;

    public Peer(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        _process = Process.Start(start)!;
        _output = new StreamText(_process.StandardOutput);
        _errors = new StreamText(_process.StandardError);
    }

    public string Text => $"{_output.Text}\n{_errors.Text}";

    /// <summary>The rest of the first line that starts so.</summary>
    public async Task<string> SaysAsync(string start)
    {
        string? Line() => Text.Split('\n').FirstOrDefault(line => line.StartsWith(start, StringComparison.Ordinal));
        await Wait.Until(() => Line() is not null || (_errors.HasEnded && _output.HasEnded), () => Text);
        Assert.True(Line() is not null, Text);
        return Line()![start.Length..];
    }

    /// <returns>Its standard output.</returns>
    public async Task<string> EndAsync()
    {
        await Wait.Until(() => _process.HasExited && _output.HasEnded && _errors.HasEnded, () => Text);
        Assert.True(_process.ExitCode == 0, Text);
        return _output.Text;
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }
}
