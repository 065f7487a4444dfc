using Jscd.Schemes.Ldpc.Feedback;
using Jscd.Schemes.Ldpc.Framing;
using Jscd.Schemes.Ldpc.Model;
using Jscd.Schemes.Ldpc.Unterminated;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Ldpc;

/// <summary>
/// Iterates on all of a frame's codewords together, and turns each verdict into priors for the bits that it was given for.
/// </summary>
internal sealed class LdpcChannelDecoder(
    LdpcSettings settings,
    ReceivedTrain received,
    byte[] headers,
    DataWords words,
    WordDecoders decoders
) : ICombiningDecoder
{
    private readonly FrameKey _key = received.Buffer.First.Key;
    private readonly IFeedbackRule? _rule = (IsJoint(received) ? settings.Rule : FeedbackRule.None) switch
    {
        FeedbackRule.Revocable => new RevocableRule(words, settings.Weight, settings.UnconfirmedShare),
        FeedbackRule.Additive => AdditiveRule.Fixed(words, settings.Weight),
        FeedbackRule.Adaptive => AdditiveRule.Adaptive(words, settings.Weight, settings.MeanGain),
        _ => null,
    };

    private readonly RejectedPasses? _rejected = IsJoint(received) && (settings.Flips > 0 || settings.CastsDoubt) ? new(words) : null;
    private readonly ModelPriors? _model = IsJoint(received) && settings.Model != PictureModel.None ? new(words) : null;
    private readonly EstimateSeries _sent = new(headers, received.Buffer.First.Oracle);
    private readonly EstimateSeries? _traced = received.Buffer.First.Key.Frame < settings.TracedFrames ? new(headers, oracle: null) : null;
    private readonly FirstDoubts? _doubts = settings.Source.TerminatesPasses ? null : new(headers, words);
    private readonly List<EstimateBody> _trail = [];
    private readonly Queue<Estimate> _unanswered = [];
    private readonly VouchedBits _vouched = new(words);
    private JudgedData? _judged;
    private int _iteration;
    private int _restartedAt;
    private int _heard;

    public DecoderState State =>
        SinceStart > 0 && (words.OpenWords == 0 || SinceStart >= settings.MaxIterations) ? DecoderState.Done : DecoderState.CanIterate;

    public bool WantsVerdicts => _rule is not null;

    public int UnaidedIterations => State == DecoderState.Done ? 0 : settings.MaxIterations - SinceStart;

    public long WorkBits { get; private set; }

    public long HeededBits => WantsVerdicts ? words.HeededBits : 0;

    // Until an iteration has followed a start, the words have no odds to weigh.
    private int SinceStart => _iteration - _restartedAt;

    public void Take(Verdict verdict)
    {
        while (_unanswered.TryPeek(out Estimate? oldest) && oldest.Iteration <= verdict.Iteration)
        {
            LdpcEstimate estimate = StalledEstimate.HardPartOf(_unanswered.Dequeue().Body);
            _judged?.Absorb(estimate);
            _judged ??= new JudgedData(estimate.Opening!.Data);
        }

        if (verdict.Body is ModelVerdict modelled)
        {
            _vouched.Apply([new JudgedRun(0, words.DataLength, Standing.Unknown)]);
            _model!.Apply(modelled.Opinions);
            return;
        }

        var judged = (LdpcVerdict)verdict.Body;
        Array.ForEach(judged.Corrected, _judged!.Correct);
        words.Judged = _judged.Bytes;
        _vouched.Apply(judged.Changes);
        words.BiasTogether(bits: 0, () =>
        {
            _rule!.Apply(judged.Changes);
            _rejected?.Apply(judged.Changes);
            if (settings.CastsDoubt && SinceStart > 0)
            {
                _rejected?.CastDoubt();
            }
        });
    }

    public void Iterate()
    {
        int groups = (words.OpenWords + settings.ChargedLanes - 1) / settings.ChargedLanes;

        // Work is priced by the ones for each bit of the first transmission's matrix, so a larger one counts in proportion.
        long edges = decoders.MatrixFor(received.Buffer).EdgeBits.Length;
        long wordBits = settings.Code.Length * Math.Max(1, edges) / Math.Max(1, settings.Code.Matrix.EdgeBits.Length);
        WorkBits += (long)groups * settings.ChargedLanes * wordBits;
        words.Iterate();
        (_iteration, _heard) = (_iteration + 1, _judged?.Estimates ?? 0);
        _model?.NoteIteration();
        if (_traced is not null)
        {
            _trail.Add(WithDoubts(_traced.Next(words.Decisions())));
        }
    }

    // The last estimate has no suspects to flip, so both receivers end with the channel decoder's own decisions.
    public Estimate Report(bool isFinal)
    {
        LdpcEstimate body = WithDoubts(_sent.Next(words.Decisions())) with { Heard = _heard };
        Estimate estimate = isFinal
            ? new(_key, _iteration, body, new ChannelReport(words.Iterations(), words.OpenWords, [.. _trail]))
            : new(_key, _iteration, Question(body), Final: null);

        // After a retransmission, the verdicts go on from a final estimate too.
        _unanswered.Enqueue(estimate);
        return estimate;
    }

    public RetransmissionRequest? Request(int round)
    {
        int[] needed = [.. words.FailedWords().Where(word => !_vouched.Cover(word)).Select(word => received.FirstWord + word)];
        return needed.Length == 0 ? null : new RetransmissionRequest(_key, round, needed);
    }

    public void Combine(ReceivedRetransmission again)
    {
        int[] failed = words.FailedWords();
        received.Buffer.Add(again);
        words.Restart(failed, decoders.RentFor(received.Buffer), decoders.MatrixFor(received.Buffer).Bits);
        _restartedAt = _iteration;
    }

    public void Dispose() => words.Dispose();

    private static bool IsJoint(ReceivedTrain train) => train.Buffer.First.Key.Receiver == Receiver.Joint;

    private EstimateBody Question(LdpcEstimate decisions)
    {
        decisions = decisions with { Suspects = Suspects() };
        return _model?.TryAsk() is { } soft ? new StalledEstimate(decisions, soft) : decisions;
    }

    private int[] Suspects() => settings.Flips > 0 && SinceStart > 0 && _model?.Leads != true ? _rejected!.Suspects(settings.Flips) : [];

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
