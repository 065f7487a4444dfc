using System.Runtime.InteropServices;
using Jscd.Scenarios;

namespace Jscd.Actors.Measurement;

/// <summary>Adds up one receiver's scores.</summary>
internal sealed class ReceiverTotals(RunDescription link)
{
    private const int LowPercent = 5;

    private readonly Mean _ssim = new();
    private readonly Mean _decodeMs = new();
    private readonly Mean _retransmissions = new();
    private readonly ErrorTotals _bits = new();
    private readonly ErrorTotals _words = new();
    private readonly Dictionary<string, Mean> _details = [];
    private bool _isAudited;
    private int _intact;
    private long _iterations;
    private long _decodedWords;
    private long _failedWords;
    private long _discardedPasses;
    private long _firstBits;
    private long _resentBits;

    public FrameCounts Frames { get; private set; } = new();

    public PsnrTotals Psnr { get; } = new();

    /// <summary>Of the frames that were shown.</summary>
    public TimeHistogram Latency { get; } = new();

    /// <summary>The frames whose codewords the channel decoder got to work on.</summary>
    public int DecodedFrames { get; private set; }

    public long Rounds { get; private set; }

    public void Add(ReceiverScore score, double? cleanPsnrDb)
    {
        Frames = new FrameCounts
        {
            Sent = Frames.Sent + 1,
            Delivered = Frames.Delivered + (score.IsShown ? 1 : 0),
            Late = Frames.Late + (score.IsLate ? 1 : 0),
            Dropped = Frames.Dropped + (score.IsShown || score.IsLate ? 0 : 1),
        };
        if (score.Fidelity is { } fidelity)
        {
            Psnr.Add(fidelity, cleanPsnrDb);
            _ssim.Add(fidelity.Ssim);
        }

        if (score.LatencyMs is { } latencyMs)
        {
            Latency.Add(latencyMs);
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

        _decodeMs.Add(score.IsShown ? score.DecodeMs : null);
        _retransmissions.Add(score.Airtime?.Retransmissions);
        _firstBits += score.Airtime?.FirstBits ?? 0;
        _resentBits += score.Airtime?.ResentBits ?? 0;
        _isAudited = score.Errors is not null || score.IsWhole is not null;
        _intact += score.IsIntact ? 1 : 0;
        _iterations += score.Iterations;
        _decodedWords += score.DecodedWords;
        _failedWords += score.FailedWords;
        _discardedPasses += score.DiscardedPasses;
        DecodedFrames += score.IsShown || score.DecodedWords > 0 ? 1 : 0;
        Rounds += score.Rounds;
    }

    public ReceiverSummary Summarise(FrameIntervals intervals)
    {
        // Feedback ties a frame's codewords together, so that they fail as one. So does a lost packet that they all have a part in,
        // and a fade that outlasts them.
        bool isLinkShared = link.Channel.Loss is not null || link.Channel.FadesSlowly || link.Timing.FramesInteract;
        bool failTogether = link.WordsFailTogether || Rounds > 0 || isLinkShared;
        double independentUnits = Math.Max(Frames.Sent, failTogether ? 0 : _decodedWords);
        return new ReceiverSummary
        {
            PsnrDb = Psnr.MeanDb,
            PsnrCi95Db = Psnr.HalfWidthDb(intervals, link.Input.BlankPsnrDb),
            PooledPsnrDb = Psnr.PooledDb,
            PsnrP5Db = Psnr.PercentileDb(LowPercent),
            ExactFrames = Psnr.ExactFrames,
            Ssim = _ssim.Value,
            Ber = _bits.Rate,
            BerCi95 = _bits.Interval(intervals, independentUnits, link.Channel.RawErrorRate),
            Wer = _words.Rate,
            WerCi95 = _words.Interval(intervals, independentUnits, worstShare: 1),
            Iterations = (double)_iterations / _decodedWords,
            IntactFrames = _isAudited ? _intact : null,
            LateFrames = Frames.Late,
            DroppedFrames = Frames.Dropped,
            LatencyMs = Latency.Summarise() ?? LatencySummary.Unmeasured,
            DecodeMs = _decodeMs.Value ?? double.NaN,
            FailedWords = _failedWords,
            DiscardedPasses = _discardedPasses,
            Retransmitted = _resentBits == 0 ? 0 : (double)_resentBits / _firstBits,
            Retransmissions = _retransmissions.Value ?? 0,
            Details = _details.Count == 0 ? null : _details.ToDictionary(detail => detail.Key, detail => detail.Value.Value!.Value),
        };
    }

    /// <summary>If no bits were sent, or the truth is not at hand, nothing is known.</summary>
    private sealed class ErrorTotals
    {
        private readonly Series _shares = new();
        private long _wrong;
        private long _all;

        public double? Rate => _all == 0 ? null : (double)_wrong / _all;

        public void Add(long wrong, long all)
        {
            _shares.Add((double)wrong / all);
            _wrong += wrong;
            _all += all;
        }

        public double[]? Interval(FrameIntervals intervals, double independentUnits, double worstShare) =>
            _all == 0 ? null : intervals.ErrorRate(_shares, _all, independentUnits, worstShare);
    }
}
