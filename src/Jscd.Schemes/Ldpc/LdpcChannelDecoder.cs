using Jscd.Schemes.Ldpc.Feedback;
using Jscd.Schemes.Ldpc.Unterminated;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Ldpc;

/// <summary>
/// Iterates on all of a frame's codewords together, and turns each verdict into priors for the bits that it was given for.
/// </summary>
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
    private readonly FirstDoubts? _doubts = settings.Source.TerminatesPasses ? null : new(headers, words);
    private readonly List<EstimateBody> _trail = [];
    private readonly Queue<Estimate> _unanswered = [];
    private JudgedData? _judged;
    private int _iteration;
    private int _heard;

    public DecoderState State =>
        _iteration > 0 && (words.OpenWords == 0 || _iteration >= settings.MaxIterations) ? DecoderState.Done : DecoderState.CanIterate;

    public bool WantsVerdicts => _rule is not null;

    public int UnaidedIterations => State == DecoderState.Done ? 0 : settings.MaxIterations - _iteration;

    public long WorkBits { get; private set; }

    public long HeededBits => WantsVerdicts ? words.HeededBits : 0;

    public void Take(Verdict verdict)
    {
        while (_unanswered.TryPeek(out Estimate? oldest) && oldest.Iteration <= verdict.Iteration)
        {
            var estimate = (LdpcEstimate)_unanswered.Dequeue().Body;
            _judged?.Absorb(estimate);
            _judged ??= new JudgedData(estimate.Opening!.Data);
        }

        var judged = (LdpcVerdict)verdict.Body;
        Array.ForEach(judged.Corrected, _judged!.Correct);
        words.Judged = _judged.Bytes;
        _rule!.Apply(judged.Changes);
        _rejected?.Apply(judged.Changes);
        if (settings.CastsDoubt)
        {
            _rejected?.CastDoubt();
        }
    }

    public void Iterate()
    {
        int groups = (words.OpenWords + settings.ChargedLanes - 1) / settings.ChargedLanes;
        WorkBits += (long)groups * settings.ChargedLanes * settings.Code.Length;
        words.Iterate();
        (_iteration, _heard) = (_iteration + 1, _judged?.Estimates ?? 0);
        if (_traced is not null)
        {
            _trail.Add(WithDoubts(_traced.Next(words.Decisions())));
        }
    }

    // The last estimate has no suspects to flip, so both receivers end with the channel decoder's own decisions.
    public Estimate Report(bool isFinal)
    {
        LdpcEstimate body = WithDoubts(_sent.Next(words.Decisions())) with { Heard = _heard };
        if (isFinal)
        {
            return new Estimate(reception.Key, _iteration, body, new ChannelReport(words.Iterations(), words.OpenWords, [.. _trail]));
        }

        int[] suspects = settings.Flips > 0 ? _rejected!.Suspects(settings.Flips) : [];
        var estimate = new Estimate(reception.Key, _iteration, body with { Suspects = suspects }, Final: null);
        _unanswered.Enqueue(estimate);
        return estimate;
    }

    public void Dispose() => words.Dispose();

    private LdpcEstimate WithDoubts(LdpcEstimate estimate) => _doubts?.Mark(estimate, hasIterated: _iteration > 0) ?? estimate;

    /// <summary>Gives the whole frame once, and after that only the changes.</summary>
    private sealed class EstimateSeries(byte[] headers, byte[]? oracle)
    {
        private byte[]? _latest;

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
