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
    private readonly Queue<SentFrame> _kept = [];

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
        Keep(stream, packed.Values);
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
        SentFrame sent = _kept.Last(kept => kept.Stream.Frame == request.Key.Frame);
        if (packetizer is IRetransmitter retransmitter)
        {
            SourceStream stream = sent.Stream.For(request.Key.Receiver);
            return new Transmission(request.Key, retransmitter.Resend(stream, request).Bits, IdealHeaders: null, Oracle: null);
        }

        byte[][] all = sent.Packets[request.Key.Receiver]!.Packets;
        byte[][] wanted = Array.ConvertAll(request.Words!, packet => all[packet]);
        return new Transmission(request.Key, [], IdealHeaders: null, Oracle: null, new PacketTrain(wanted, wanted.Length));
    }

    private void Keep(SourceStream? stream, IEnumerable<Transmission> packed)
    {
        if (stream is not null && host.Setup.Retransmits)
        {
            _kept.Enqueue(new SentFrame(stream, packed.ToDictionary(sent => sent.Key.Receiver, sent => sent.Packets)));
        }

        if (_kept.Count > host.Setup.FramesInFlight)
        {
            _kept.Dequeue();
        }
    }

    private sealed record SentFrame(SourceStream Stream, Dictionary<Receiver, PacketTrain?> Packets);
}
