using Jscd.Channels;
using Jscd.Imaging;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Stages;

internal sealed class EncoderActor(ISourceEncoder encoder, bool encodesRepeatsOnce) : StageActor<SourceFrame, SourceStream>
{
    private (Picture Picture, SourceStream Stream)? _latest;

    protected override int FrameOf(SourceFrame request) => request.Frame;

    protected override SourceStream Handle(SourceFrame request)
    {
        if (!encodesRepeatsOnce || _latest?.Picture != request.Picture)
        {
            _latest = (request.Picture, encoder.Encode(request.Frame, request.Picture));
        }

        return _latest!.Value.Stream with
        {
            Frame = request.Frame,
        };
    }
}

/// <summary>Packs each frame once for each receiver, since they may use different layouts.</summary>
internal sealed class PacketizerActor(IPacketizer packetizer, Receiver[] receivers) : StageActor<SourceStream, Transmission[]>
{
    protected override int FrameOf(SourceStream request) => request.Frame;

    protected override Transmission[] Handle(SourceStream request) => [.. receivers.Select(receiver => packetizer.Pack(request, receiver))];
}

/// <summary>The noise depends on the frame and not on the receiver, so both meet the same.</summary>
internal sealed class ChannelActor(IChannel channel, Action<Reception[]>? tap) : StageActor<Transmission[], Reception[]>
{
    protected override int FrameOf(Transmission[] request) => request[0].Key.Frame;

    protected override Reception[] Handle(Transmission[] request)
    {
        Reception[] delivered = [.. request.Select(Transmit)];
        tap?.Invoke(delivered);
        return delivered;
    }

    private Reception Transmit(Transmission sent)
    {
        float[] llrs = GC.AllocateUninitializedArray<float>(sent.Bits.Length);
        channel.Transmit(sent.Key.Frame, sent.Bits, llrs);
        return new Reception(sent.Key, llrs, channel.KnownGains(sent.Key.Frame, llrs.Length), sent.IdealHeaders, sent.Oracle);
    }
}
