using System.Diagnostics;
using Jscd.Cli;
using Jscd.Tests.Support;

namespace Jscd.Tests.Clusters;

/// <summary>A real <c>jscd node</c> on loopback, in an empty folder. It ends with the tests, however they end.</summary>
public sealed class NodeProcess : IDisposable
{
    private readonly Process _process;
    private readonly Task<string> _errors;

    public NodeProcess(params string[] arguments)
    {
        var start = OwnProgram.With(["node", "--supervised", "--port", "0", "--set", "cluster.patience=60s", .. arguments]);
        start.WorkingDirectory = Folder;
        _process = Process.Start(start)!;
        _errors = _process.StandardError.ReadToEndAsync();
        Address = ReadAddressAsync();
    }

    public string Folder { get; } = Directory.CreateTempSubdirectory("jscd-node-").FullName;

    /// <summary>Known once it has joined.</summary>
    public Task<string> Address { get; }

    public void Kill() => _process.Kill();

    public void Signal(string name) => Needs.Run("sh", "-c", $"kill -{name} {_process.Id}");

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
        Directory.Delete(Folder, recursive: true);
    }

    private async Task<string> ReadAddressAsync() =>
        await _process.StandardOutput.ReadLineAsync() is { } line
            ? line["Node: ".Length..]
            : throw new InvalidOperationException(await _errors);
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
