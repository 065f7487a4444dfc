using Jscd.Actors.Stages;
using Jscd.Actors.Timing;
using Jscd.Scenarios;
using Jscd.Scenarios.Timing;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Sending;

/// <summary>Packs each frame once for each receiver, since they may use different layouts, and answers their requests.</summary>
internal sealed class PacketizerActor(StageHost host) : StageActor<Ticketed<SourceStream>, Dispatch>
{
    private readonly StageClock _clock = host.ClockOf(Places.Packetizer);
    private readonly SchemePart<IPacketizer> _packetizer = new(host.Setup.Scheme, scheme => scheme.CreatePacketizer());

    // Of the frames that may still be in the receiver.
    private readonly Queue<SourceStream> _kept = [];

    protected override int FrameOf(Ticketed<SourceStream> request) => request.Ticket.Frame;

    protected override Dispatch Handle(Ticketed<SourceStream> request)
    {
        (Ticket ticket, SourceStream? stream) = request;
        IPacketizer packetizer = _packetizer.Of(host.Codings[ticket.Conditions.Coding].Scheme);
        Dictionary<Receiver, Transmission> packed = ticket
            .Journeys.Where(journey => journey.Fate == Fate.Going)
            .ToDictionary(
                journey => journey.Receiver,
                journey =>
                    ticket.Resend is { Request: var asked }
                        ? Answer(packetizer, asked)
                        : packetizer.Pack(stream!.For(journey.Receiver), journey.Receiver)
            );
        Keep(stream);
        double busyMs = BusyMs;
        Journey Packed(Journey journey)
        {
            long bits = packed[journey.Receiver].ChannelBits;
            return _clock.Close(_clock.Advance(ticket, journey, new Work(Chore.Pack, bits), busyMs)) with { SentBits = bits };
        }

        return new Dispatch(new(ticket.Moved(Packed), [.. packed.Values]), stream);
    }

    private Transmission Answer(IPacketizer packetizer, RetransmissionRequest request)
    {
        SourceStream stream = _kept.Last(kept => kept.Frame == request.Key.Frame).For(request.Key.Receiver);
        if (packetizer is IRetransmitter retransmitter)
        {
            return new Transmission(request.Key, retransmitter.Resend(stream, request).Bits, IdealHeaders: null, Oracle: null);
        }

        byte[][] all = packetizer.Pack(stream, request.Key.Receiver).Packets!.Packets;
        byte[][] wanted = Array.ConvertAll(request.Words!, packet => all[packet]);
        return new Transmission(request.Key, [], IdealHeaders: null, Oracle: null, new PacketTrain(wanted, wanted.Length));
    }

    private void Keep(SourceStream? stream)
    {
        if (stream is not null && host.Setup.Retransmits)
        {
            _kept.Enqueue(stream);
        }

        if (_kept.Count > host.Setup.FramesInFlight)
        {
            _kept.Dequeue();
        }
    }
}
