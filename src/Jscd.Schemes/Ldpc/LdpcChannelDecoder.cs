using Jscd.Core;
using Jscd.Schemes.Ldpc.Feedback;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Ldpc;

/// <summary>Iterates on all of a frame's codewords together. With feedback, it asks for a verdict after each iteration but the last.</summary>
internal sealed class LdpcChannelDecoder(LdpcSettings settings, Reception reception, byte[] headers, DataWords words) : IChannelDecoder
{
    private readonly IFeedbackRule? _rule = (reception.Key.Receiver == Receiver.Joint ? settings.Rule : FeedbackRule.None) switch
    {
        FeedbackRule.Revocable => new RevocableRule(words, settings.Weight, settings.UnconfirmedShare),
        FeedbackRule.Additive => AdditiveRule.Fixed(words, settings.Weight),
        FeedbackRule.Adaptive => AdditiveRule.Adaptive(words, settings.Weight, settings.MeanGain),
        _ => null,
    };

    private readonly RejectedPasses? _rejected =
        reception.Key.Receiver == Receiver.Joint && (settings.Flips > 0 || settings.CastsDoubt) ? new(words) : null;
    private readonly EstimateSeries _sent = new(headers, reception.Oracle);
    private readonly EstimateSeries? _traced = reception.Key.Frame < settings.TracedFrames ? new(headers, oracle: null) : null;
    private readonly List<EstimateBody> _trail = [];
    private int _iteration;

    private bool IsDone => words.OpenWords == 0 || _iteration >= settings.MaxIterations;

    public Estimate Advance(Verdict? verdict)
    {
        if (verdict?.Body is LdpcVerdict judged)
        {
            foreach (int bit in judged.Corrected)
            {
                words.Flip(bit);
                _sent.Flip(bit);
            }

            _rule?.Apply(judged.Changes);
            _rejected?.Apply(judged.Changes);
            if (settings.CastsDoubt)
            {
                _rejected?.CastDoubt();
            }
        }

        do
        {
            words.Iterate();
            _iteration++;
            if (_traced is not null)
            {
                _trail.Add(_traced.Next(words.Decisions()));
            }
        } while (_rule is null && !IsDone);

        // The last estimate has no suspects, so both receivers end with the channel decoder's own decisions.
        LdpcEstimate body = _sent.Next(words.Decisions());
        return IsDone
            ? new Estimate(reception.Key, _iteration, body, new ChannelReport(words.Iterations(), words.OpenWords, [.. _trail]))
            : new Estimate(
                reception.Key,
                _iteration,
                body with
                {
                    Suspects = settings.Flips > 0 ? _rejected!.Suspects(settings.Flips) : [],
                },
                Final: null
            );
    }

    public void Dispose() => words.Dispose();

    /// <summary>Gives the whole frame once, and after that only the changes.</summary>
    private sealed class EstimateSeries(byte[] headers, byte[]? oracle)
    {
        private byte[]? _latest;

        public void Flip(int bit) => Bits.Flip(_latest, bit);

        public LdpcEstimate Next(ReadOnlySpan<byte> decisions)
        {
            LdpcEstimate estimate = _latest is null
                ? new(new LdpcOpening(headers, [.. decisions], oracle), [], [])
                : LdpcEstimate.Between(_latest, decisions);
            decisions.CopyTo(_latest ??= new byte[decisions.Length]);
            return estimate;
        }
    }
}
