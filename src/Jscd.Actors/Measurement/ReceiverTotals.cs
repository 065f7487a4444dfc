using System.Runtime.InteropServices;
using Jscd.Actors.Scenarios;
using MathNet.Numerics.Statistics;

namespace Jscd.Actors.Measurement;

/// <summary>The mean of the values that were measured.</summary>
internal sealed class Mean
{
    private double _sum;
    private long _count;

    public double? Value => _count == 0 ? null : _sum / _count;

    public void Add(double? value) => (_sum, _count) = value is { } known ? (_sum + known, _count + 1) : (_sum, _count);
}

/// <summary>Adds up one receiver's scores.</summary>
internal sealed class ReceiverTotals(LinkDescription link)
{
    private readonly Mean _psnrDb = new();
    private readonly Mean _ssim = new();
    private readonly Mean _decodeMs = new();
    private readonly RunningStatistics _psnrSpread = new();
    private readonly ErrorTotals _bits = new();
    private readonly ErrorTotals _words = new();
    private readonly Dictionary<string, Mean> _details = [];
    private bool _isAudited;
    private int _intact;
    private long _iterations;
    private long _decodedWords;
    private long _failedWords;
    private long _discardedPasses;

    public FrameCounts Frames { get; private set; } = new();

    public long Rounds { get; private set; }

    public void Add(ReceiverScore score)
    {
        Frames = new FrameCounts
        {
            Sent = Frames.Sent + 1,
            Delivered = Frames.Delivered + (score.IsShown ? 1 : 0),
            Late = Frames.Late + (score.IsLate ? 1 : 0),
            Dropped = Frames.Dropped + (score.IsShown || score.IsLate ? 0 : 1),
        };
        if (score.Fidelity is var (psnrDb, ssim))
        {
            _psnrDb.Add(psnrDb);
            _psnrSpread.Push(psnrDb);
            _ssim.Add(ssim);
        }

        if (score.Errors is { Bits: > 0 } errors)
        {
            _bits.Add(errors.BitErrors, errors.Bits);
            _words.Add(errors.WordErrors, errors.Words);
        }

        foreach ((string name, double value) in score.Details ?? [])
        {
            (CollectionsMarshal.GetValueRefOrAddDefault(_details, name, out _) ??= new Mean()).Add(value);
        }

        _decodeMs.Add(score.Messages > 0 ? score.DecodeMs : null);
        (_isAudited, _intact, Rounds) = (score.Errors is not null, _intact + (score.IsIntact ? 1 : 0), Rounds + score.Rounds);
        (_iterations, _decodedWords) = (_iterations + score.Iterations, _decodedWords + score.DecodedWords);
        (_failedWords, _discardedPasses) = (_failedWords + score.FailedWords, _discardedPasses + score.DiscardedPasses);
    }

    public ReceiverSummary Summarise()
    {
        // Feedback ties a frame's codewords together, so that they fail as one.
        double independentUnits = Math.Max(Frames.Sent, link.WordsFailTogether || Rounds > 0 ? 0 : _decodedWords);
        return new ReceiverSummary
        {
            PsnrDb = _psnrDb.Value,
            PsnrCi95Db = Confidence.HalfWidth(_psnrSpread),
            Ssim = _ssim.Value,
            Ber = _isAudited ? _bits.Rate : null,
            BerCi95 = _isAudited ? _bits.Interval(independentUnits, link.Channel.RawErrorRate) : null,
            Wer = _isAudited ? _words.Rate : null,
            WerCi95 = _isAudited ? _words.Interval(independentUnits, worstShare: 1) : null,
            Iterations = _decodedWords == 0 ? 0 : (double)_iterations / _decodedWords,
            IntactFrames = _isAudited ? _intact : null,
            LateFrames = Frames.Late,
            DroppedFrames = Frames.Dropped,
            DecodeMs = _decodeMs.Value ?? 0,
            FailedWords = _failedWords,
            DiscardedPasses = _discardedPasses,
            Details = _details.Count == 0 ? null : _details.ToDictionary(detail => detail.Key, detail => detail.Value.Value!.Value),
        };
    }

    private sealed class ErrorTotals
    {
        private readonly RunningStatistics _shares = new();
        private long _wrong;
        private long _all;

        public double Rate => _all == 0 ? 0 : (double)_wrong / _all;

        public void Add(long wrong, long all)
        {
            _shares.Push((double)wrong / all);
            (_wrong, _all) = (_wrong + wrong, _all + all);
        }

        // If nothing was decoded, nothing is known.
        public double[] Interval(double independentUnits, double worstShare) =>
            _all == 0 ? [0, 1] : Confidence.Bursty(_shares, _all, independentUnits, worstShare);
    }
}
