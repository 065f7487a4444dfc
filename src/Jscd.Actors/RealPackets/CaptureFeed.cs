using Jscd.Core;
using Jscd.Rtp.Captures;
using Jscd.Rtp.Receiving;
using Serilog;

namespace Jscd.Actors.RealPackets;

/// <summary>The frames of a pcap or pcapng file, timed as its packets were captured. It is read to its end, past any goodbye.</summary>
internal sealed class CaptureFeed : IPacketFeed
{
    // Time that falls by more is taken for the seam between two captures, and less for the disorder of one.
    private const double SeamMs = 1000;

    private readonly string _path;
    private readonly FileStream _file;
    private readonly Inlet _inlet;
    private readonly Queue<InboundFrame> _released = [];

    public CaptureFeed(string path, InletSettings settings)
    {
        _path = path;
        _file = InputFile.Open(path);
        _inlet = new Inlet(settings, _released.Enqueue);
    }

    public InletCounts Counts => _inlet.Counts;

    public double ReserveMs
    {
        set => _inlet.ReserveMs = value;
    }

    public IEnumerable<InboundFrame> Frames()
    {
        var reader = new PcapReader(_file, notice => Log.Warning("{Path:l}: {Notice:l}", _path, notice));
        using IEnumerator<CapturedDatagram> datagrams = Named(() => reader.Datagrams().GetEnumerator());
        double nowMs = 0;
        double? lagMs = null;
        while (Named(datagrams.MoveNext))
        {
            (double unixMs, System.Net.IPEndPoint from, ReadOnlyMemory<byte> bytes) = datagrams.Current;
            lagMs = lagMs is null || unixMs - lagMs < nowMs - SeamMs ? unixMs - nowMs - SeamMs : lagMs;
            double atMs = Math.Max(nowMs, unixMs - lagMs.Value);
            while (_inlet.NextMs < atMs)
            {
                _inlet.Advance(nowMs = Math.Max(nowMs, _inlet.NextMs));
            }

            _inlet.Take(bytes.Span, from, nowMs = atMs, unixMs);
            _inlet.Advance(nowMs);
            while (_released.TryDequeue(out InboundFrame? frame))
            {
                yield return frame;
            }
        }

        _inlet.Close(nowMs);
        foreach (InboundFrame frame in _released)
        {
            yield return frame;
        }
    }

    public Task<Haul> AskAsync(InboundFrame frame, int[] missing, IReadOnlySet<byte[]> given, double cutOffMs) =>
        throw new InvalidOperationException("a capture has no sender to ask");

    public void Dispose() => _file.Dispose();

    private T Named<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException($"{_path}: {error.Message}", error);
        }
    }
}
