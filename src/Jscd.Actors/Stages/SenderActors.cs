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

    protected override Transmission[] Handle(SourceStream request) => [.. receivers.Select(receiver => packetizer.Pack(request.For(receiver), receiver))];
}

internal sealed class ChannelActor(Medium medium, Action<Reception[]>? tap) : StageActor<Transmission[], Reception[]>
{
    protected override int FrameOf(Transmission[] request) => request[0].Key.Frame;

    protected override Reception[] Handle(Transmission[] request)
    {
        Reception[] delivered = [.. request.Select(medium.Carry)];
        tap?.Invoke(delivered);
        return delivered;
    }
}
