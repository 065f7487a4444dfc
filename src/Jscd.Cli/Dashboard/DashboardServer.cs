using System.Net;
using System.Net.Sockets;
using Jscd.Actors.Live;
using Jscd.Core;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting.Server.Features;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;

namespace Jscd.Cli.Dashboard;

/// <summary>Serves a run's live page on loopback. Disposing it tells the page that the run has ended.</summary>
internal sealed class DashboardServer : IAsyncDisposable
{
    private const int MaxBodyBytes = 1024;

    /// <summary>How long a browser that has stopped reading can hold up the end of a run.</summary>
    private static readonly TimeSpan Farewell = TimeSpan.FromMilliseconds(500);

    private readonly KestrelServer _kestrel;
    private readonly RunView _run;

    private DashboardServer(KestrelServer kestrel, RunView run)
    {
        (_kestrel, _run) = (kestrel, run);
        Address = new Uri(kestrel.Features.GetRequiredFeature<IServerAddressesFeature>().Addresses.Single());
    }

    public Uri Address { get; }

    /// <summary>Port 0 picks a free one.</summary>
    /// <exception cref="InvalidInputException">The port is out of range, or cannot be had.</exception>
    public static async Task<DashboardServer> StartAsync(int port, DashboardSetting setting, LiveControls controls, Traffic traffic)
    {
        if (port is < IPEndPoint.MinPort or > IPEndPoint.MaxPort)
        {
            throw new InvalidInputException($"the dashboard's port must be from 0 to {IPEndPoint.MaxPort}, not {port}");
        }

        var run = new RunView(setting, controls, traffic);
        KestrelServer kestrel = CreateKestrel(port);
        try
        {
            await kestrel.StartAsync(new DashboardRoutes(run), CancellationToken.None);
            return new DashboardServer(kestrel, run);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            kestrel.Dispose();
            string cause = error.InnerException is AddressInUseException ? "is in use" : $"cannot be opened ({error.Message})";
            throw new InvalidInputException($"the dashboard's port {port} {cause}; give another, or 0 for any free one", error);
        }
    }

    /// <summary>Returns at once. It takes no lock, and keeps the pictures of this frame only.</summary>
    public void Show(LiveFrame frame) => _run.Add(frame);

    public async ValueTask DisposeAsync()
    {
        _run.End();
        using var patience = new CancellationTokenSource(Farewell);
        await _kestrel.StopAsync(patience.Token);
        _kestrel.Dispose();
    }

    /// <summary>Kestrel alone. A web host would take addresses from the environment, log to the console and handle signals.</summary>
    private static KestrelServer CreateKestrel(int port)
    {
        var options = new KestrelServerOptions { AddServerHeader = false, Limits = { MaxRequestBodySize = MaxBodyBytes } };
        options.Listen(IPAddress.Loopback, port, listener => listener.Protocols = HttpProtocols.Http1);
        var sockets = new SocketTransportFactory(Options.Create(new SocketTransportOptions()), NullLoggerFactory.Instance);
        return new KestrelServer(Options.Create(options), sockets, NullLoggerFactory.Instance);
    }
}
