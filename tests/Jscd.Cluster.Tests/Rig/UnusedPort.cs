using System.Net;
using System.Net.Sockets;

namespace Jscd.Tests.Clusters;

/// <summary>Ports for nodes that must be told theirs. They lie below those that the system deals out to others.</summary>
internal static class UnusedPort
{
    private static int s_last = Random.Shared.Next(20_000, 30_000);

    public static int Take()
    {
        while (true)
        {
            var port = Interlocked.Increment(ref s_last);
            try
            {
                using var listener = new TcpListener(IPAddress.Loopback, port);
                listener.Start();
                return port;
            }
            catch (SocketException error) when (error.SocketErrorCode == SocketError.AddressAlreadyInUse)
            {
                // The next may be free.
            }
        }
    }
}
