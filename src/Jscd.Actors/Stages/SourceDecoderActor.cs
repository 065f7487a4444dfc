using System.Diagnostics;
using Jscd.Actors.Loop;
using Jscd.Actors.Timing;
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
        long searchedBefore = decoder.SearchedBits;
        long decodedBefore = decoder.WorkBits - searchedBefore;
        Work[] WorkDone(Rendering? rendering) =>
            [
                new(Chore.Search, decoder.SearchedBits - searchedBefore),
                new(Chore.Decode, decoder.WorkBits - decoder.SearchedBits - decodedBefore),
                new(Chore.Render, rendering?.Picture.Format.Pixels ?? 0),
            ];

        Array.ForEach(request.Estimates, estimate => decoder.Absorb(estimate.Body));
        if (request.IsLast)
        {
            Rendering? rendering = decoder.Render();
            Work[] work = WorkDone(rendering);
            decoder.Release();
            return new SourceReply(request.Key, work, null, rendering, (busy + Stopwatch.GetElapsedTime(start)).TotalMilliseconds);
        }

        var verdict = new Verdict(request.Key, request.Estimates[^1].Iteration, decoder.Judge());
        _open[request.Key] = (decoder, busy + Stopwatch.GetElapsedTime(start));
        return new SourceReply(request.Key, WorkDone(null), verdict);
    }
}
