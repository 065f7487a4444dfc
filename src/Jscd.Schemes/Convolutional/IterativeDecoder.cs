using System.Collections.Concurrent;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Convolutional;

/// <summary>Runs BCJR on each open segment whose priors are new, and asks for a verdict after each iteration but the last.</summary>
/// <remarks>
/// A segment that no verdict settled is reported as failed, although the source decoder may yet mend it from the last
/// estimate.
/// </remarks>
internal sealed class IterativeDecoder(ConvolutionalSettings settings, ReceivedFrame frame, ConcurrentQueue<SegmentDecoder> idle)
    : IChannelDecoder
{
    // Null for a segment with nothing new, on which BCJR would only repeat itself.
    private readonly byte[]?[] _newPriors = [.. frame.Layout.Segments.Select(_ => Array.Empty<byte>())];
    private readonly bool[] _isSettled = new bool[frame.Layout.Segments.Length];
    private readonly int[] _iterations = new int[frame.Layout.Segments.Length];
    private readonly List<EstimateBody> _trail = [];
    private int _iteration;

    public Estimate Advance(Verdict? verdict)
    {
        if (verdict?.Body is SoftVerdict judged)
        {
            Array.ForEach(judged.Settled, segment => _isSettled[segment] = true);
            Array.ForEach(judged.Segments, segment => _newPriors[segment.Segment] = segment.Levels);
        }

        FrameKey key = frame.Reception.Key;
        int[] due = [.. Enumerable.Range(0, _isSettled.Length).Where(segment => !_isSettled[segment] && _newPriors[segment] is not null)];

        // Only the answer to the latest estimate can show that nothing more will change.
        if (_iteration > 0 && due.Length == 0 && (verdict?.Iteration == _iteration || !_isSettled.Contains(false)))
        {
            return new Estimate(key, _iteration, new SoftEstimate(null, []), Report());
        }

        (byte[] headers, int dataLength) = frame.Preamble;
        SoftOpening? opening = _iteration++ == 0 ? new(headers, dataLength, Decisions: null, frame.Reception.Oracle) : null;
        var body = new SoftEstimate(opening, Decode(due));
        if (key.Frame < settings.TracedFrames)
        {
            _trail.Add(body);
        }

        return new Estimate(key, _iteration, body, _iteration >= settings.MaxIterations ? Report() : null);
    }

    public void Dispose() { }

    private ChannelReport Report() => new([.. _iterations], _isSettled.Count(isSettled => !isSettled), [.. _trail]);

    private SoftSegment[] Decode(int[] due)
    {
        SegmentDecoder decoder = idle.TryDequeue(out SegmentDecoder? spare) ? spare : new(settings.Code, settings.Decoder);
        var decoded = new SoftSegment[due.Length];
        foreach ((int i, int number) in due.Index())
        {
            Segment segment = frame.Layout.Segments[number];
            decoded[i] = new SoftSegment(number, new byte[segment.Bits]);
            decoder.Decode(frame.LlrsOf(segment), segment.Interleaver, _newPriors[number], decoded[i].Levels);
            _newPriors[number] = null;
            _iterations[number]++;
        }

        idle.Enqueue(decoder);
        return decoded;
    }
}
