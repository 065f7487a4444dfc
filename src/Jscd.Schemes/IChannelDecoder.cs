using Jscd.Schemes.Messages;
using MessagePack;

namespace Jscd.Schemes;

internal enum DecoderState
{
    CanIterate,

    /// <summary>Another iteration would only repeat the last.</summary>
    NeedsVerdict,

    Done,
}

/// <summary>
/// Decodes one frame. Verdicts may come late, but they come in order, and every estimate reaches the source decoder in the end.
/// </summary>
internal interface IChannelDecoder : IDisposable
{
    DecoderState State { get; }

    bool WantsVerdicts { get; }

    /// <summary>The iterations that it could still make to some purpose if no verdict came.</summary>
    int UnaidedIterations => 0;

    /// <summary>
    /// The channel symbols that it has worked through, counted again in each iteration. The virtual clock charges for these.
    /// </summary>
    long WorkBits { get; }

    /// <summary>The bits whose priors it has set or weighed because of verdicts, where that is work beside its iterations.</summary>
    long HeededBits => 0;

    void Take(Verdict verdict);

    void Iterate();

    /// <summary>What changed since its last estimate. It has iterated at least once by then.</summary>
    Estimate Report(bool isFinal);
}

/// <summary>How far a channel decoder may go before its next estimate.</summary>
/// <param name="Iterations">Before it asks for a verdict, if it wants any. With 0 it must conclude as it stands.</param>
/// <param name="WorkBits">What there is time for. Its first iteration is made whatever this is.</param>
/// <param name="MayAsk">If not, its only estimate is its last.</param>
[MessagePackObject(AllowPrivate = true)]
internal readonly record struct Allowance(
    [property: Key(0)] int Iterations,
    [property: Key(1)] long WorkBits = long.MaxValue,
    [property: Key(2)] bool MayAsk = true
);

internal static class ChannelDecoding
{
    /// <returns>Null if it may not ask, or has nothing to say until a verdict comes.</returns>
    public static Estimate? Advance(this IChannelDecoder decoder, IEnumerable<Verdict> verdicts, Allowance allowance)
    {
        foreach (Verdict verdict in verdicts)
        {
            decoder.Take(verdict);
        }

        (int iterations, long start, long lastBits) = (0, decoder.WorkBits, 0);
        int most = decoder.WantsVerdicts || allowance.Iterations == 0 ? allowance.Iterations : int.MaxValue;
        for (; decoder.State == DecoderState.CanIterate && iterations < most; iterations++)
        {
            long before = decoder.WorkBits;
            if (iterations > 0 && before - start + lastBits > allowance.WorkBits)
            {
                break;
            }

            decoder.Iterate();
            lastBits = decoder.WorkBits - before;
        }

        bool isFinal = most == 0 || decoder.State == DecoderState.Done || !decoder.WantsVerdicts;
        return isFinal || (iterations > 0 && allowance.MayAsk) ? decoder.Report(isFinal) : null;
    }

    /// <summary>One turn of a loop that has no clock, and answers each estimate at once.</summary>
    public static Estimate Advance(this IChannelDecoder decoder, Verdict? verdict) =>
        decoder.Advance(verdict is null ? [] : [verdict], new Allowance(1))!;
}

/// <summary>A decoder that takes no feedback, and does all its work in one step.</summary>
internal sealed class OneStepDecoder(long workBits, Func<Estimate> decode) : IChannelDecoder
{
    private Estimate? _estimate;

    public DecoderState State => _estimate is null ? DecoderState.CanIterate : DecoderState.Done;

    public bool WantsVerdicts => false;

    public long WorkBits => _estimate is null ? 0 : workBits;

    /// <summary>For a frame whose headers were lost.</summary>
    public static OneStepDecoder Lost(FrameKey key, EstimateBody body) =>
        new(0, () => new Estimate(key, 0, body, new ChannelReport([], 0, [])));

    public void Take(Verdict verdict) => throw new InvalidOperationException("a decoder that asks for no verdict was given one");

    public void Iterate() => _estimate = decode();

    public Estimate Report(bool isFinal) => _estimate!;

    public void Dispose() { }
}
