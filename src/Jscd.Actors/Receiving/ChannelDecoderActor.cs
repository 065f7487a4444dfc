using Jscd.Actors.Stages;
using Jscd.Scenarios;
using Jscd.Scenarios.Timing;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Receiving;

/// <summary>Holds a paused decoder for each frame in the loop, and advances one on each message.</summary>
internal sealed class ChannelDecoderActor(Codings codings) : StageActor<ChannelJob, ChannelReply>
{
    private readonly Dictionary<FrameKey, (IChannelDecoder Decoder, double BusyMs)> _open = [];

    protected override int FrameOf(ChannelJob request) => request.Key.Frame;

    protected override ChannelReply Handle(ChannelJob request)
    {
        (IChannelDecoder decoder, double busyMs) = request.Opening is { } reception
            ? (codings[request.Coding].Scheme.CreateChannelDecoder(reception), 0)
            : _open[request.Key];
        if (request.Resent is { } resent)
        {
            ((ICombiningDecoder)decoder).Combine(resent);
        }

        long workBefore = decoder.WorkBits;
        long heededBefore = decoder.HeededBits;
        Estimate? estimate = decoder.Advance(request.Verdicts, request.Allowance);
        Work[] work =
        [
            new(Chore.Open, request.Opening?.ChannelBits ?? request.Resent?.Llrs.Length ?? 0),
            new(Chore.Iterate, decoder.WorkBits - workBefore),
            new(Chore.Heed, decoder.HeededBits - heededBefore),
        ];
        var reply = new ChannelReply(request.Key, work, estimate, decoder.UnaidedIterations);
        busyMs += BusyMs;
        if (estimate?.Final is { } sofar && request.NextRound is { } round && ((ICombiningDecoder)decoder).Request(round) is { } wanted)
        {
            double share = sofar.Iterations.Length == 0 ? 1 : (double)sofar.FailedWords / sofar.Iterations.Length;
            reply = reply with { Estimate = estimate = estimate with { Final = null }, Wish = new ResendWish(wanted, share) };
        }

        if (estimate?.Final is not { } report)
        {
            _open[request.Key] = (decoder, busyMs);
            return reply;
        }

        _open.Remove(request.Key);
        decoder.Dispose();
        return reply with { Estimate = estimate with { Final = report with { BusyMs = busyMs } } };
    }
}
