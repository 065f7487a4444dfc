using System.Net;
using System.Net.Sockets;
using Jscd.Core;

namespace Jscd.Rtp.Sockets;

/// <summary>A bound UDP socket. One thread receives on it, and any may send. Neither allocates.</summary>
internal sealed class UdpPort : IDisposable
{
    // A frame's packets come all at once. Linux cuts this down to its own limit, and macOS refuses it.
    private const int WantedBufferBytes = 1 << 23;

    private readonly Socket _socket;
    private readonly byte[] _buffer = new byte[1 << 16];

    /// <exception cref="InvalidInputException">The address cannot be had.</exception>
    public UdpPort(IPEndPoint address)
    {
        try
        {
            _socket = new Socket(address.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
            _socket.Bind(address);
        }
        catch (SocketException error)
        {
            _socket?.Dispose();
            string cause = error.SocketErrorCode switch
            {
                SocketError.AddressAlreadyInUse => "the port is in use",
                SocketError.AddressNotAvailable => "it is not an address of this machine",
                _ => error.Message,
            };
            throw new InvalidInputException($"cannot listen on {address}: {cause}", error);
        }

        Address = (IPEndPoint)_socket.LocalEndPoint!;
        From = new SocketAddress(address.AddressFamily);
        Enlarge(SocketOptionName.ReceiveBuffer);
        Enlarge(SocketOptionName.SendBuffer);
    }

    public IPEndPoint Address { get; }

    /// <summary>The source of the latest datagram. It changes with the next.</summary>
    public SocketAddress From { get; }

    /// <summary>A free port from which to reach an address and hear its answers. It is on loopback if that address is.</summary>
    public static UdpPort Toward(IPEndPoint peer)
    {
        bool isSix = peer.AddressFamily == AddressFamily.InterNetworkV6;
        (IPAddress loopback, IPAddress any) = isSix ? (IPAddress.IPv6Loopback, IPAddress.IPv6Any) : (IPAddress.Loopback, IPAddress.Any);
        return new UdpPort(new IPEndPoint(IPAddress.IsLoopback(peer.Address) ? loopback : any, 0));
    }

    /// <param name="waitMs">Rounded up to a whole number.</param>
    /// <param name="datagram">Holds until the next call.</param>
    public bool TryReceive(double waitMs, out ReadOnlySpan<byte> datagram)
    {
        datagram = default;
        try
        {
            if (!_socket.Poll(1000 * (int)Math.Max(0, Math.Ceiling(waitMs)), SelectMode.SelectRead))
            {
                return false;
            }

            datagram = _buffer.AsSpan(0, _socket.ReceiveFrom(_buffer, SocketFlags.None, From));
            return true;
        }
        catch (SocketException error) when (error.SocketErrorCode is SocketError.ConnectionReset or SocketError.NetworkReset)
        {
            // Windows reports here that an earlier datagram found nobody listening.
            return false;
        }
    }

    /// <returns>Why the system refused it, or null.</returns>
    public string? Send(ReadOnlySpan<byte> datagram, SocketAddress to)
    {
        try
        {
            _socket.SendTo(datagram, SocketFlags.None, to);
            return null;
        }
        catch (SocketException error)
        {
            return error.Message;
        }
    }

    public void Dispose() => _socket.Dispose();

    private void Enlarge(SocketOptionName buffer)
    {
        for (int bytes = WantedBufferBytes; bytes > _buffer.Length; bytes /= 2)
        {
            try
            {
                _socket.SetSocketOption(SocketOptionLevel.Socket, buffer, bytes);
                return;
            }
            catch (SocketException)
            {
                // Half may do.
            }
        }
    }
}
