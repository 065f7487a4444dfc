using System.Net;
using Jscd.Rtp.Control;
using Jscd.Rtp.Payloads;

namespace Jscd.Rtp.Receiving;

/// <summary>Turns whatever comes to a port into frames. It follows one stream at a time, and another once that has fallen silent.</summary>
/// <remarks>It has no socket and no clock, so a capture and a port give the same frames. Times must not fall from call to call.</remarks>
/// <param name="settings">The receiver's.</param>
/// <param name="release">Gets each frame, in order.</param>
/// <param name="answer">Gets the RTCP for a stream's source.</param>
internal sealed class Inlet(InletSettings settings, Action<InboundFrame> release, Action<byte[], IPEndPoint>? answer = null)
{
    private const double LeastSilenceMs = 250;
    private const int SilentFrames = 3;

    // The last packets of a stream may come after the first of the next, and after its own goodbye.
    private const double OverlapMs = 100;

    private Probation? _probation;
    private InboundStream? _stream;

    public InletCounts Counts { get; } = new();

    /// <summary>When a stream was last heard. Null before the first.</summary>
    public double? HeardMs { get; private set; }

    /// <summary>Whether the latest stream has said goodbye, and all its frames have gone.</summary>
    public bool HasEnded { get; private set; }

    /// <inheritdoc cref="JitterBuffer.ReserveMs"/>
    public double ReserveMs { get; set; }

    /// <summary>When <see cref="Advance"/> must next be called if nothing comes.</summary>
    public double NextMs =>
        _stream is not { } stream
            ? TakeoverMs
            : Math.Min(Math.Min(TakeoverMs, EndMs), Math.Min(stream.Buffer.NextReleaseMs, answer is null ? EndMs : stream.Reporter.NextMs));

    private Probation Probation => _probation ??= new Probation(Counts);

    private double EndMs => _stream?.GoodbyeMs + Math.Max(OverlapMs, _stream?.Buffer.ReorderMs ?? 0) ?? double.PositiveInfinity;

    private double TakeoverMs =>
        Math.Max(
            Probation.ReadyMs,
            _stream?.HeardMs + Math.Max(LeastSilenceMs, SilentFrames * _stream?.IntervalMs ?? 0) ?? double.NegativeInfinity
        );

    /// <param name="datagram">Is not kept.</param>
    /// <param name="from">Its source.</param>
    /// <param name="atMs">When it came.</param>
    /// <param name="unixMs">The same on the wall clock.</param>
    public void Take(ReadOnlySpan<byte> datagram, IPEndPoint from, double atMs, double unixMs)
    {
        Counts.Datagrams++;
        if (RtpHeader.TryParse(datagram, out RtpHeader header, out ReadOnlySpan<byte> payload) && Piece.TryParse(payload) is { } piece)
        {
            Take(new HeardPacket(from, header, piece, atMs));
        }
        else if (ControlReader.TryParse(datagram) is not { } messages)
        {
            Counts.Malformed++;
        }
        else if (messages.Find(message => message is SenderReport or Announcement or Goodbye) is { Ssrc: var ssrc })
        {
            messages.RemoveAll(message => message.Ssrc != ssrc);
            Take(
                new HeardControl(from, ssrc, atMs, unixMs)
                {
                    Report = messages.OfType<SenderReport>().FirstOrDefault(),
                    Announcement = messages.OfType<Announcement>().FirstOrDefault(),
                    IsGoodbye = messages.Exists(message => message is Goodbye),
                }
            );
        }
        else
        {
            Counts.Strays++;
        }
    }

    /// <summary>Lets all happen that is due.</summary>
    public void Advance(double nowMs)
    {
        Probation.Forget(nowMs, _stream?.HeardMs - OverlapMs ?? double.NegativeInfinity);
        if (TakeoverMs <= nowMs)
        {
            Follow(nowMs);
        }

        if (EndMs <= nowMs)
        {
            Leave(nowMs);
            HasEnded = true;
        }

        Release(nowMs, isEnding: false);
        if (_stream?.Reporter.NextMs <= nowMs)
        {
            answer?.Invoke(_stream.Reporter.Report(nowMs), _stream.Source);
        }
    }

    /// <summary>Nothing more will come. A stream that was waiting its turn gets it.</summary>
    public void Close(double nowMs)
    {
        if (double.IsFinite(Probation.ReadyMs) && !HasEnded)
        {
            Follow(nowMs);
        }

        Leave(nowMs);
        Probation.Forget(nowMs, double.PositiveInfinity);
    }

    private void Take(Heard heard)
    {
        if (_stream?.TryTake(heard) == true)
        {
            HeardMs = heard.AtMs;
        }
        else
        {
            Probation.Add(heard);
        }
    }

    private void Follow(double nowMs)
    {
        Leave(nowMs);
        Heard[] held = Probation.Take();
        _stream = new InboundStream(held.OfType<HeardPacket>().First(packet => packet.Piece.Format is not null), settings, Counts);
        foreach (Heard heard in held)
        {
            Counts.Strays += _stream.TryTake(heard) ? 0 : 1;
        }

        HeardMs = held[^1].AtMs;
        HasEnded = false;
    }

    private void Leave(double nowMs)
    {
        Release(nowMs, isEnding: true);
        _stream?.Close();
        _stream = null;
    }

    private void Release(double nowMs, bool isEnding)
    {
        _stream?.Buffer.ReserveMs = ReserveMs;
        while (_stream?.TryRelease(nowMs, isEnding) is { } frame)
        {
            release(frame);
        }
    }
}
