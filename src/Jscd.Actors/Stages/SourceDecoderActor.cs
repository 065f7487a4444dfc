using System.Diagnostics;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Stages;

/// <summary>Answers each estimate with a verdict, and a frame's last with its picture.</summary>
internal sealed class SourceDecoderActor(IScheme scheme) : StageActor<Estimate, LoopOutput>
{
    private readonly Dictionary<FrameKey, (ISourceDecoder Decoder, List<Exchange> Exchanges, TimeSpan Busy)> _open = [];

    protected override int FrameOf(Estimate request) => request.Key.Frame;

    protected override LoopOutput Handle(Estimate request)
    {
        long start = Stopwatch.GetTimestamp();
        (ISourceDecoder decoder, List<Exchange> exchanges, TimeSpan busy) = _open.Remove(request.Key, out var open)
            ? open
            : (scheme.CreateSourceDecoder(), [], TimeSpan.Zero);
        decoder.Absorb(request.Body);
        if (request.Final is not null)
        {
            Rendering? rendering = decoder.Render();
            return new DecodedFrame(
                request.Key,
                rendering,
                [.. exchanges, new Exchange(request, null)],
                (busy + Stopwatch.GetElapsedTime(start)).TotalMilliseconds,
                Stopwatch.GetTimestamp()
            );
        }

        var verdict = new Verdict(request.Key, request.Iteration, decoder.Judge());
        exchanges.Add(new Exchange(request, verdict));
        _open[request.Key] = (decoder, exchanges, busy + Stopwatch.GetElapsedTime(start));
        return new LoopOutput.Feedback(verdict);
    }
}
