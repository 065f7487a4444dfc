using System.Diagnostics;
using Jscd.Cli;
using Jscd.Tests.Support;

namespace Jscd.Tests.Clusters;

/// <summary>A real <c>jscd node</c> on loopback, in an empty folder. It ends with the tests, however they end.</summary>
public sealed class NodeProcess : IDisposable
{
    private readonly string _home = Directory.CreateTempSubdirectory("jscd-home-").FullName;
    private readonly Process _process;
    private readonly StreamText _output;
    private readonly StreamText _errors;

    public NodeProcess(params string[] arguments)
    {
        string[] anyPort = arguments.Contains("--port") ? [] : ["--port", "0"];
        var start = OwnProgram.With(["node", "--supervised", .. anyPort, "--set", "cluster.patience=60s", .. arguments]);
        start.WorkingDirectory = Folder;

        // .NET keeps a user's certificates there, and no node should find another's.
        start.Environment["HOME"] = _home;
        _process = Process.Start(start)!;
        _output = new StreamText(_process.StandardOutput);
        _errors = new StreamText(_process.StandardError);
        Address = ReadAddressAsync();
    }

    public string Folder { get; } = Directory.CreateTempSubdirectory("jscd-node-").FullName;

    /// <summary>Known once it has joined.</summary>
    public Task<string> Address { get; }

    /// <summary>More than 1 if it has been put out, or has moved to another cluster.</summary>
    public int Joins => _output.Lines.Length;

    public string Errors => _errors.Text;

    public bool IsRunning => !_process.HasExited;

    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Signal(string name) => Needs.Run("sh", "-c", $"kill -{name} {_process.Id}");

    public void Dispose()
    {
        Kill();
        _process.Dispose();
        Directory.Delete(Folder, recursive: true);
        Directory.Delete(_home, recursive: true);
    }

    private async Task<string> ReadAddressAsync()
    {
        await Wait.Until(() => Joins > 0 || _errors.HasEnded, () => Errors);
        return Joins > 0 ? _output.Lines[0]["Node: ".Length..] : throw new InvalidOperationException(Errors);
    }
}

/// <summary>Two nodes that the tests of a class share.</summary>
public sealed class TwoNodes : IAsyncLifetime
{
    public NodeProcess Front { get; } = new("--roles", "worker,encoder,channel,channel-decoder");

    public NodeProcess Back { get; private set; } = null!;

    public string Seed { get; private set; } = "";

    public async Task InitializeAsync()
    {
        Seed = await Front.Address;
        Back = new NodeProcess("--seeds", Seed, "--roles", "worker,packetizer,source-decoder");
        await Back.Address;
    }

    public Task DisposeAsync()
    {
        Front.Dispose();
        Back?.Dispose();
        return Task.CompletedTask;
    }
}
