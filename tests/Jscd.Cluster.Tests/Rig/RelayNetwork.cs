using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Threading.Channels;

namespace Jscd.Tests.Clusters;

/// <summary>A network on loopback that can be slow or cut. Each node gives out a relay's port as its own.</summary>
/// <param name="mbitPerSecond">Shared by all connections in both directions.</param>
/// <param name="delay">One way.</param>
internal sealed class RelayNetwork(double mbitPerSecond = 1000, TimeSpan delay = default) : IDisposable
{
    private const int ChunkBytes = 8192;
    private const long MostBytes = 200_000_000;

    private readonly CancellationTokenSource _ended = new(TimeSpan.FromMinutes(10));
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly List<TcpListener> _listeners = [];
    private readonly Lock _lock = new();
    private volatile TaskCompletionSource? _healed;
    private TimeSpan _freeAt;
    private long _bytes;

    public long Bytes => Interlocked.Read(ref _bytes);

    /// <returns>The port for a node to listen on, and the one that leads to it.</returns>
    public (int Port, int PublicPort) AddHost()
    {
        var relay = new TcpListener(IPAddress.Loopback, 0);
        relay.Start();
        _listeners.Add(relay);
        var port = UnusedPort.Take();
        _ = AcceptAsync(relay, port);
        return (port, ((IPEndPoint)relay.LocalEndpoint).Port);
    }

    /// <summary>Parts every host from every other as a pulled cable does: nothing arrives, and no connection is closed.</summary>
    public void Cut() => _healed = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);

    public void Heal() => _healed!.SetResult();

    public void Dispose()
    {
        _ended.Cancel();
        _listeners.ForEach(listener => listener.Dispose());
    }

    private async Task AcceptAsync(TcpListener relay, int port)
    {
        while (true)
        {
            _ = ConnectAsync(await relay.AcceptSocketAsync(_ended.Token).ConfigureAwait(false), port);
        }
    }

    private async Task ConnectAsync(Socket accepted, int port)
    {
        using var caller = accepted;
        using var callee = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        caller.NoDelay = true;
        await WhileCutAsync().ConfigureAwait(false);
        await callee.ConnectAsync(IPAddress.Loopback, port, _ended.Token).ConfigureAwait(false);
        await Task.WhenAny(CarryAsync(caller, callee), CarryAsync(callee, caller)).ConfigureAwait(false);
        await WhileCutAsync().ConfigureAwait(false);
    }

    private async Task CarryAsync(Socket from, Socket to)
    {
        // A few chunks are on the wire at once, as the delay needs. The rest queue in the sender, with its heartbeats.
        var wire = Channel.CreateBounded<(byte[] Bytes, TimeSpan DueAt)>(4);
        _ = SendAsync(from, wire.Writer);
        await foreach (var (bytes, dueAt) in wire.Reader.ReadAllAsync(_ended.Token).ConfigureAwait(false))
        {
            await Task.Delay(TimeSpan.FromTicks(Math.Max(0, (dueAt - _clock.Elapsed).Ticks)), _ended.Token).ConfigureAwait(false);
            await WhileCutAsync().ConfigureAwait(false);
            await to.SendAsync(bytes, _ended.Token).ConfigureAwait(false);
        }
    }

    private async Task SendAsync(Socket from, ChannelWriter<(byte[], TimeSpan)> wire)
    {
        try
        {
            var buffer = new byte[ChunkBytes];
            while (Bytes < MostBytes && await from.ReceiveAsync(buffer, _ended.Token).ConfigureAwait(false) is > 0 and var count)
            {
                await wire.WriteAsync((buffer[..count], Book(count) + delay), _ended.Token).ConfigureAwait(false);
            }
        }
        finally
        {
            wire.Complete();
        }
    }

    private TimeSpan Book(int bytes)
    {
        Interlocked.Add(ref _bytes, bytes);
        lock (_lock)
        {
            var start = _freeAt > _clock.Elapsed ? _freeAt : _clock.Elapsed;
            _freeAt = start + TimeSpan.FromMicroseconds(8 * bytes / mbitPerSecond);
            return _freeAt;
        }
    }

    private Task WhileCutAsync() => _healed?.Task.WaitAsync(_ended.Token) ?? Task.CompletedTask;
}
