using System.Collections.Concurrent;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Convolutional;

/// <summary>Runs BCJR on each open segment whose priors are new, and asks for a verdict after each iteration but the last.</summary>
/// <remarks>
/// A segment that no verdict settled is reported as failed, although the source decoder may yet mend it from the last
/// estimate.
/// </remarks>
internal sealed class IterativeDecoder(ConvolutionalSettings settings, SegmentedFrame frame, ConcurrentQueue<SegmentDecoder> idle)
    : IChannelDecoder
{
    // Null for a segment with nothing new, on which BCJR would only repeat itself.
    private readonly byte[]?[] _newPriors = [.. frame.Layout.Segments.Select(_ => Array.Empty<byte>())];
    private readonly bool[] _isSettled = new bool[frame.Layout.Segments.Length];
    private readonly int[] _iterations = new int[frame.Layout.Segments.Length];
    private readonly List<EstimateBody> _trail = [];
    private int _iteration;
    private int _answered;
    private SoftEstimate? _unsent;

    // Only the answer to the latest estimate can show that nothing more will change.
    public DecoderState State =>
        _iteration >= settings.MaxIterations ? DecoderState.Done
        : _iteration == 0 || Due.Any() ? DecoderState.CanIterate
        : _answered == _iteration || !_isSettled.Contains(false) ? DecoderState.Done
        : DecoderState.NeedsVerdict;

    public bool WantsVerdicts => true;

    public long WorkBits { get; private set; }

    private IEnumerable<int> Due =>
        Enumerable.Range(0, _isSettled.Length).Where(segment => !_isSettled[segment] && _newPriors[segment] is not null);

    public void Take(Verdict verdict)
    {
        var judged = (SoftVerdict)verdict.Body;
        Array.ForEach(judged.Settled, segment => _isSettled[segment] = true);
        Array.ForEach(judged.Segments, segment => _newPriors[segment.Segment] = segment.Levels);
        _answered = verdict.Iteration;
    }

    public void Iterate()
    {
        (byte[] headers, int dataLength) = frame.Preamble;
        SoftOpening? opening = _iteration++ == 0 ? new(headers, dataLength, Decisions: null, frame.Reception.Oracle) : null;
        _unsent = new SoftEstimate(opening, Decode([.. Due]));
        if (frame.Reception.Key.Frame < settings.TracedFrames)
        {
            _trail.Add(_unsent);
        }
    }

    public Estimate Report(bool isFinal)
    {
        (SoftEstimate body, _unsent) = (_unsent ?? new SoftEstimate(null, []), null);
        ChannelReport? report = isFinal ? new([.. _iterations], _isSettled.Count(isSettled => !isSettled), [.. _trail]) : null;
        return new Estimate(frame.Reception.Key, _iteration, body, report);
    }

    public void Dispose() { }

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
            WorkBits += segment.Symbols;
        }

        idle.Enqueue(decoder);
        return decoded;
    }
}
