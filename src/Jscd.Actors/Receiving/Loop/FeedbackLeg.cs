using Jscd.Actors.Timing;
using Jscd.Channels.Link;
using Jscd.Core;
using Jscd.Scenarios.Timing;

namespace Jscd.Actors.Receiving.Loop;

/// <summary>What goes with each sending: its round, and how many of the other leg's messages its sender had.</summary>
internal readonly record struct Receipt(int Round, int Acknowledged);

/// <summary>One direction of the link between the decoders, for one frame. Nothing overtakes on it.</summary>
/// <remarks>
/// A message holds only what changed. So where messages can be lost, each goes with all those before it that are not acknowledged.
/// </remarks>
/// <param name="place">Its name.</param>
/// <param name="frame">Whose it is.</param>
/// <param name="wire">On the real clock. The virtual one books the frame's timeline instead.</param>
/// <param name="bytesOf">A message's size.</param>
internal sealed class FeedbackLeg<TMessage>(string place, LoopFrame frame, SharedWire? wire, Func<TMessage, int> bytesOf)
{
    private readonly List<TMessage> _messages = [];
    private SplitMix _random = SplitMix.For(frame.Clock.Settings.Seed, place, frame.Key.Frame);
    private int _sent;
    private int _taken;
    private double _lastArrivalMs;

    /// <summary>Raised at the far end.</summary>
    public event Action<Receipt>? Delivered;

    /// <summary>The first messages that the far end is known to have.</summary>
    public int Acknowledged { get; set; }

    /// <summary>The first messages that it does have.</summary>
    public int Arrived { get; private set; }

    public bool HasNews => _taken < Arrived;

    /// <summary>The last of those, if the far end has yet to take it.</summary>
    public TMessage? Latest => HasNews ? _messages[Arrived - 1] : default;

    /// <summary>The time that the last sending took to go out.</summary>
    public double LastTransmitMs { get; private set; }

    public void Add(TMessage message) => _messages.Add(message);

    /// <summary>Sends what has been added.</summary>
    /// <param name="receipt">For the far end.</param>
    /// <param name="gone">Told when the last bit has gone out, and whether it is lost.</param>
    public void Send(Receipt receipt, Action<double, bool>? gone = null)
    {
        FeedbackSettings settings = frame.Feedback;
        int first = settings.Loss > 0 ? Acknowledged : _sent;
        int count = _sent = _messages.Count;
        LastTransmitMs = settings.BitsPerMs is { } rate ? _messages[first..].Sum(message => 8.0 * bytesOf(message)) / rate : 0;
        double delayMs = LinkSettings.Jittered(settings.DelayMs, settings.JitterMs, _random.NextShare());
        bool isLost = _random.NextShare() < settings.Loss;
        int step = frame.Log.Steps.Count;
        var sending = new Step(place, frame.NowMs, LastTransmitMs, delayMs, Round: receipt.Round, IsLost: isLost, IsUnderWay: true);
        double arrivalMs = frame.Log.Book(sending);
        void Travel(double atMs)
        {
            gone?.Invoke(atMs - delayMs, isLost);
            if (!isLost)
            {
                _lastArrivalMs = Math.Max(_lastArrivalMs, atMs);
                frame.Agenda.At(_lastArrivalMs, () => Arrive(step, count, receipt));
            }
        }

        if (wire is null)
        {
            Travel(arrivalMs);
            return;
        }

        wire.Send(frame.Key.Frame, frame.NowMs, LastTransmitMs, outAtMs => Travel(outAtMs + delayMs));
    }

    /// <summary>Puts all that has been added at the far end at once, wherever it was.</summary>
    public void Flush(Receipt receipt)
    {
        Arrived = _messages.Count;
        Delivered?.Invoke(receipt);
    }

    public TMessage[] TakeNews() => [.. _messages[_taken..(_taken = Arrived)]];

    private void Arrive(int step, int count, Receipt receipt)
    {
        // On the real clock this is when the timer did ring.
        frame.Log.Steps[step] = frame.Log.Steps[step] with { EndMs = frame.NowMs, IsUnderWay = false };
        Arrived = Math.Max(Arrived, count);
        Delivered?.Invoke(receipt);
    }
}
