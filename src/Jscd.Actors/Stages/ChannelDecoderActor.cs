using System.Diagnostics;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Stages;

/// <summary>Holds a paused decoder for each frame in the loop, and advances one on each message.</summary>
internal sealed class ChannelDecoderActor(IScheme scheme) : StageActor<LoopInput, Estimate>
{
    private readonly Dictionary<FrameKey, (IChannelDecoder Decoder, TimeSpan Busy)> _open = [];

    protected override int FrameOf(LoopInput request) => request.Key.Frame;

    protected override Estimate Handle(LoopInput request)
    {
        long start = Stopwatch.GetTimestamp();
        (IChannelDecoder decoder, TimeSpan busy) = request is LoopInput.Opening opening
            ? (scheme.CreateChannelDecoder(opening.Reception), TimeSpan.Zero)
            : _open[request.Key];
        Estimate estimate = decoder.Advance((request as LoopInput.Feedback)?.Verdict);
        busy += Stopwatch.GetElapsedTime(start);
        if (estimate.Final is null)
        {
            _open[request.Key] = (decoder, busy);
            return estimate;
        }

        _open.Remove(request.Key);
        decoder.Dispose();
        return estimate with { Final = estimate.Final with { BusyMs = busy.TotalMilliseconds } };
    }
}
