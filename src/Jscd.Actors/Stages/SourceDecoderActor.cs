using System.Diagnostics;
using Jscd.Actors.Loop;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Stages;

/// <summary>Answers a frame's estimates with a verdict, and its last with its picture.</summary>
internal sealed class SourceDecoderActor(IScheme scheme) : StageActor<SourceJob, SourceReply>
{
    private readonly Dictionary<FrameKey, (ISourceDecoder Decoder, TimeSpan Busy)> _open = [];

    protected override SourceReply Handle(SourceJob request)
    {
        long start = Stopwatch.GetTimestamp();
        (ISourceDecoder decoder, TimeSpan busy) = _open.Remove(request.Key, out var open)
            ? open
            : (scheme.CreateSourceDecoder(), TimeSpan.Zero);
        long workBefore = decoder.WorkBits;
        Array.ForEach(request.Estimates, estimate => decoder.Absorb(estimate.Body));
        Estimate last = request.Estimates[^1];
        if (last.Final is not null)
        {
            Rendering? rendering = decoder.Render();
            long workBits = decoder.WorkBits - workBefore;
            decoder.Release();
            return new SourceReply(request.Key, workBits, null, rendering, (busy + Stopwatch.GetElapsedTime(start)).TotalMilliseconds);
        }

        var verdict = new Verdict(request.Key, last.Iteration, decoder.Judge());
        _open[request.Key] = (decoder, busy + Stopwatch.GetElapsedTime(start));
        return new SourceReply(request.Key, decoder.WorkBits - workBefore, verdict);
    }
}
