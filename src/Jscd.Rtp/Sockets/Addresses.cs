using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Jscd.Core;

namespace Jscd.Rtp.Sockets;

/// <summary>Reads HOST:PORT. With no host it is loopback.</summary>
internal static class Addresses
{
    /// <summary>Port 0 is any free one.</summary>
    public static IPEndPoint ToListenOn(string option, string text) => Parse(option, text, leastPort: 0);

    public static IPEndPoint ToSendTo(string option, string text)
    {
        IPEndPoint address = Parse(option, text, leastPort: 1);
        return IsAny(address.Address) ? throw new InvalidInputException($"{option} needs one host, not '{text}'") : address;
    }

    public static bool IsAny(IPAddress address) => address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any);

    private static IPEndPoint Parse(string option, string text, int leastPort)
    {
        int colon = text.LastIndexOf(':');
        string host = text[..Math.Max(0, colon)];
        bool hasPort = ushort.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out ushort port);
        if (!hasPort || port < leastPort || (host.Contains(':', StringComparison.Ordinal) && host is not ['[', .., ']']))
        {
            throw new InvalidInputException($"{option} must be HOST:PORT, with a port from {leastPort} to {ushort.MaxValue}, not '{text}'");
        }

        IPAddress address = Resolve(option, host);
        bool isGroup =
            address.IsIPv6Multicast || (address.AddressFamily == AddressFamily.InterNetwork && address.GetAddressBytes()[0] >= 224);
        return isGroup
            ? throw new InvalidInputException($"{option} does not take a multicast or broadcast address")
            : new IPEndPoint(address, port);
    }

    private static IPAddress Resolve(string option, string host)
    {
        if (host is "" or "localhost")
        {
            return IPAddress.Loopback;
        }

        try
        {
            return IPAddress.TryParse(host, out IPAddress? literal)
                ? literal
                : Dns.GetHostAddresses(host).OrderBy(address => address.AddressFamily).First();
        }
        catch (Exception error) when (error is SocketException or ArgumentException or InvalidOperationException)
        {
            throw new InvalidInputException($"{option}: there is no host '{host}'", error);
        }
    }
}
