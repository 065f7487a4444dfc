using Jscd.Actors.Timing;
using Jscd.Channels.Link;
using Jscd.Core;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Loop;

/// <summary>One direction of the link between the decoders, for one frame. Nothing overtakes on it.</summary>
/// <remarks>
/// A message holds only what changed. So where messages can be lost, each goes with all those before it that are not acknowledged.
/// </remarks>
internal sealed class FeedbackLeg<TMessage>(string place, FeedbackSettings settings, Journey journey, Agenda agenda, SplitMix random)
{
    private readonly List<TMessage> _messages = [];
    private SplitMix _random = random;
    private int _sent;
    private int _taken;
    private double _freeAtMs;
    private double _lastArrivalMs;

    /// <summary>The first messages that the far end is known to have.</summary>
    public int Acknowledged { get; set; }

    /// <summary>The first messages that it does have.</summary>
    public int Arrived { get; private set; }

    public bool HasNews => _taken < Arrived;

    /// <summary>The time that the last sending took to go out.</summary>
    public double LastTransmitMs { get; private set; }

    public void Add(TMessage message) => _messages.Add(message);

    /// <summary>Sends what has been added, and calls back if and when that arrives.</summary>
    public void Send(int round, Action arrive)
    {
        (int first, int count) = (settings.Loss > 0 ? Acknowledged : _sent, _sent = _messages.Count);
        LastTransmitMs = settings.BitsPerMs is { } rate ? _messages[first..].Sum(message => 8.0 * Wire.Pack(message).Length) / rate : 0;
        double delayMs = LinkSettings.Jittered(settings.DelayMs, settings.JitterMs, _random.NextShare());
        bool isLost = _random.NextShare() < settings.Loss;
        int step = journey.Steps.Count;
        double arrivalMs = journey.Book(new Step(place, agenda.NowMs, LastTransmitMs, delayMs, 0, round, isLost));
        _freeAtMs = Math.Max(_freeAtMs, agenda.NowMs) + LastTransmitMs;
        if (!isLost)
        {
            agenda.At(_lastArrivalMs = Math.Max(_lastArrivalMs, Math.Max(arrivalMs, _freeAtMs + delayMs)), () =>
            {
                // On the real clock this is when the timer did ring.
                journey.Steps[step] = journey.Steps[step] with { EndMs = agenda.NowMs };
                Arrived = count;
                arrive();
            });
        }
    }

    public TMessage[] TakeNews() => [.. _messages[_taken..(_taken = Arrived)]];

    /// <summary>All that the far end has not taken, wherever it is.</summary>
    public TMessage[] Flush()
    {
        TMessage[] rest = [.. _messages[_taken..]];
        _taken = _messages.Count;
        return rest;
    }
}
