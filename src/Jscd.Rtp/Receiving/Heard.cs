using System.Net;
using Jscd.Rtp.Control;
using Jscd.Rtp.Payloads;

namespace Jscd.Rtp.Receiving;

/// <summary>A well-formed datagram.</summary>
internal abstract record Heard(IPEndPoint From, uint Ssrc, double AtMs)
{
    // About what the objects round a payload take.
    protected const int OverheadBytes = 200;

    public abstract int MemoryBytes { get; }
}

internal sealed record HeardPacket(IPEndPoint From, RtpHeader Header, Piece Piece, double AtMs) : Heard(From, Header.Ssrc, AtMs)
{
    public override int MemoryBytes => OverheadBytes + Piece.Bytes.Length;
}

/// <summary>What a sender says of its stream, with the wall clock's time at its arrival.</summary>
internal sealed record HeardControl(IPEndPoint From, uint Ssrc, double AtMs, double UnixMs) : Heard(From, Ssrc, AtMs)
{
    public SenderReport? Report { get; init; }

    public Announcement? Announcement { get; init; }

    public bool IsGoodbye { get; init; }

    public override int MemoryBytes => OverheadBytes;
}

/// <summary>A packet of a stream, with its numbers unwrapped.</summary>
internal sealed record StreamPacket(long Sequence, long Ticks, HeardPacket Heard)
{
    public Piece Piece => Heard.Piece;

    public double AtMs => Heard.AtMs;
}
