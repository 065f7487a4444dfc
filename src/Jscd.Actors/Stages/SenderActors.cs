using Jscd.Imaging;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Stages;

internal sealed class EncoderActor(ISourceEncoder encoder, bool encodesRepeatsOnce) : StageActor<SourceFrame, SourceStream>
{
    private (Picture Picture, SourceStream Stream)? _latest;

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
    protected override Transmission[] Handle(SourceStream request) =>
        [.. receivers.Select(receiver => packetizer.Pack(request.For(receiver), receiver))];
}

internal sealed class ChannelActor(Medium medium) : StageActor<Sending[], Carried[]>
{
    protected override Carried[] Handle(Sending[] request) =>
        Array.ConvertAll(request, sending => medium.Carry(sending.Transmission, sending.Passage));
}
