using System.Diagnostics;
using Jscd.Actors.Loop;
using Jscd.Actors.Timing;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Stages;

/// <summary>Holds a paused decoder for each frame in the loop, and advances one on each message.</summary>
internal sealed class ChannelDecoderActor(IScheme scheme) : StageActor<ChannelJob, ChannelReply>
{
    private readonly Dictionary<FrameKey, (IChannelDecoder Decoder, TimeSpan Busy)> _open = [];

    protected override ChannelReply Handle(ChannelJob request)
    {
        long start = Stopwatch.GetTimestamp();
        (IChannelDecoder decoder, TimeSpan busy) = request.Opening is { } reception
            ? (scheme.CreateChannelDecoder(reception), TimeSpan.Zero)
            : _open[request.Key];
        long workBefore = decoder.WorkBits;
        long heededBefore = decoder.HeededBits;
        Estimate? estimate = decoder.Advance(request.Verdicts, request.Allowance);
        Work[] work =
        [
            new(Chore.Open, request.Opening?.ChannelBits ?? 0),
            new(Chore.Iterate, decoder.WorkBits - workBefore),
            new(Chore.Heed, decoder.HeededBits - heededBefore),
        ];
        var reply = new ChannelReply(request.Key, work, estimate, decoder.UnaidedIterations);
        busy += Stopwatch.GetElapsedTime(start);
        if (estimate?.Final is not { } report)
        {
            _open[request.Key] = (decoder, busy);
            return reply;
        }

        _open.Remove(request.Key);
        decoder.Dispose();
        return reply with { Estimate = estimate with { Final = report with { BusyMs = busy.TotalMilliseconds } } };
    }
}
