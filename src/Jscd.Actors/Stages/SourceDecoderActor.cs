using System.Diagnostics;
using Jscd.Actors.Loop;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Stages;

/// <summary>Answers a frame's estimates with a verdict, and its last with its picture.</summary>
internal sealed class SourceDecoderActor(IScheme scheme) : StageActor<SourceJob, LoopReply>
{
    private readonly Dictionary<FrameKey, (ISourceDecoder Decoder, List<Exchange> Exchanges, TimeSpan Busy)> _open = [];

    protected override LoopReply Handle(SourceJob request)
    {
        long start = Stopwatch.GetTimestamp();
        (ISourceDecoder decoder, List<Exchange> exchanges, TimeSpan busy) = _open.Remove(request.Key, out var open)
            ? open
            : (scheme.CreateSourceDecoder(), [], TimeSpan.Zero);
        long workBefore = decoder.WorkBits;
        foreach (Estimate estimate in request.Estimates)
        {
            decoder.Absorb(estimate.Body);
            exchanges.Add(new Exchange(estimate, null));
        }

        Estimate last = request.Estimates[^1];
        if (last.Final is not null)
        {
            var decoded = new DecodedFrame(decoder.Render(), [.. exchanges], (busy + Stopwatch.GetElapsedTime(start)).TotalMilliseconds);
            return new SourceReply(request.Key, decoder.WorkBits - workBefore, null, decoded);
        }

        exchanges[^1] = new Exchange(last, new Verdict(request.Key, last.Iteration, decoder.Judge()));
        _open[request.Key] = (decoder, exchanges, busy + Stopwatch.GetElapsedTime(start));
        return new SourceReply(request.Key, decoder.WorkBits - workBefore, exchanges[^1].Verdict, null);
    }
}
