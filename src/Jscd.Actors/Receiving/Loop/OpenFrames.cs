using Jscd.Actors.Stages;
using Jscd.Actors.Timing;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Receiving.Loop;

/// <summary>The frames that are in the loop. Each receiver's copy of a frame goes round by itself, and they leave together.</summary>
internal sealed class OpenFrames
{
    // A frame of so many bits keeps a core busy, and an LDPC decoder holds about 50 MB for it.
    private const long BitsForCore = 1 << 20;

    private readonly StageClock _clock;
    private readonly Action<LoopMessage> _send;
    private readonly bool _keepsArrivals;
    private readonly (int Frames, long Bits) _enoughAtWork;
    private readonly LoopShares[] _shares;
    private readonly Queue<OpenFrame> _inside = new();
    private readonly Dictionary<FrameKey, LoopSession> _sessions = [];

    public OpenFrames(StageHost host, Action<LoopMessage> send)
    {
        _clock = host.ClockOf(Places.ChannelDecoder);
        _send = send;
        _keepsArrivals = host.KeepsArrivals;
        _enoughAtWork = EnoughAtWork(host);
        _shares = [.. host.Setup.Receivers.Select(receiver => LoopShares.For(_clock, receiver))];
    }

    public bool IsEmpty => _inside.Count == 0;

    public void Enter(Ticketed<Reception[]> arrival)
    {
        if (arrival is { Ticket: { Resend: not null, Journeys: [var detour] }, Body: [var resent] })
        {
            _sessions[resent.Key].TakeResent(detour, resent);
            return;
        }

        var sessions = new LoopSession?[arrival.Ticket.Journeys.Length];
        foreach (Reception reception in arrival.Body ?? [])
        {
            int receiver = (int)reception.Key.Receiver;
            _sessions[reception.Key] = sessions[receiver] = new LoopSession(_clock, _shares[receiver], arrival.Ticket, reception, _send);
        }

        _inside.Enqueue(new OpenFrame(arrival.Ticket, sessions, _keepsArrivals ? arrival : null));
    }

    public void Take(Served<LoopReply> served) => _sessions[served.Reply.Key].Take(served.Reply, served.BusyMs);

    /// <summary>Lets all happen that can, and sends finished frames off.</summary>
    /// <returns>On the real clock, when it must be run again if nothing comes sooner.</returns>
    public double? Run()
    {
        double? wakeAtMs = null;
        for (int receiver = 0; receiver < _shares.Length; receiver++)
        {
            wakeAtMs = Earlier(wakeAtMs, RunSessions(receiver));
        }

        while (_inside.TryPeek(out OpenFrame? oldest) && Array.TrueForAll(oldest.Sessions, session => session?.IsFinished != false))
        {
            Depart(_inside.Dequeue());
        }

        return wakeAtMs;
    }

    // Where frames interact on the virtual clock, each needs the bookings of all before it, so they take their turns.
    // Otherwise, more than it takes to keep the cores busy would only push each other out of the cache.
    private static (int Frames, long Bits) EnoughAtWork(StageHost host)
    {
        if (host.Clock.QueuesFrames || host.Setup.Timing.DecodesInTurn)
        {
            return (1, long.MaxValue);
        }

        int cores = Environment.ProcessorCount;
        return host.Clock.IsReal || host.Chain is not null ? (int.MaxValue, long.MaxValue) : ((2 * cores) - 1, cores * BitsForCore);
    }

    private static double? Earlier(double? oneMs, double? otherMs) => oneMs is null || otherMs < oneMs ? otherMs : oneMs;

    private double? RunSessions(int receiver)
    {
        LoopSession[] sessions = [.. _inside.Select(frame => frame.Sessions[receiver]).OfType<LoopSession>()];
        if (sessions.Length == 0)
        {
            return null;
        }

        SharedWire[] wires = _shares[receiver].Wires;
        Array.ForEach(wires, wire => wire.AdvanceTo(_clock.Run.Wall.NowMs));
        (int frames, long bits) = _enoughAtWork;
        foreach (LoopSession session in sessions)
        {
            session.Run(hasTurn: frames > 0 && bits > 0);
            frames -= session.IsFinished ? 0 : 1;
            bits -= session.IsFinished ? 0 : session.ChannelBits;
        }

        // One frame's sending can bring another's message out, so the next event is looked for after all have run.
        return _clock.Run.IsReal ? sessions.Select(session => session.NextEventMs).Concat(wires.Select(wire => wire.NextMs)).Min() : null;
    }

    private void Depart(OpenFrame frame)
    {
        Ticket ticket = frame.Ticket;
        Array.ForEach(ticket.Journeys, journey => _sessions.Remove(new FrameKey(ticket.Frame, journey.Receiver)));
        Journey[] journeys = [.. ticket.Journeys.Zip(frame.Sessions, (before, session) => session?.Journey ?? before)];
        _send(
            new Departure(ticket with { Journeys = journeys }, Array.ConvertAll(frame.Sessions, session => session?.Report), frame.Arrival)
        );
    }

    private sealed record OpenFrame(Ticket Ticket, LoopSession?[] Sessions, Ticketed<Reception[]>? Arrival);
}
