using System.Security.Cryptography;
using Jscd.Channels.Link;
using Jscd.Scenarios;

namespace Jscd.Actors.Measurement;

/// <summary>Adds up a run's frames, in their order, into its summary.</summary>
internal sealed class RunTotals(RunDescription link)
{
    private readonly ReceiverTotals _joint = new(link);
    private readonly ReceiverTotals _separate = new(link);
    private readonly TimingTotals _timing = new();
    private readonly LinkTotals _packets = new();
    private readonly Series _gainsDb = new();
    private readonly Mean _cleanPsnrDb = new();
    private readonly Mean _channelUses = new();
    private readonly Mean _sourceBytes = new();
    private readonly Mean _codeRate = new();
    private readonly Mean _ebN0Db = new();
    private readonly Mean _esN0Db = new();
    private readonly Mean _loss = new();
    private readonly IncrementalHash _digest = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private bool _channelVaries;
    private double _latestDueMs;
    private long _deliveredBytes;
    private long _messages;
    private long _messageBytes;
    private long? _falseAccepts = 0;

    private FrameIntervals Intervals => new(link, _packets.Packets, _latestDueMs);

    public void Add(FrameScore frame)
    {
        _joint.Add(frame.Joint, frame.Sent?.CleanPsnrDb);
        _timing.Add(frame);
        _latestDueMs = frame.Timing?.DueMs ?? _latestDueMs;
        _packets.Add(frame.Timing?.Link ?? LinkCounts.None);
        if (frame.Separate is { } separate)
        {
            _separate.Add(separate, frame.Sent?.CleanPsnrDb);
        }

        if (frame is { Joint.Fidelity: { } joint, Separate.Fidelity: { } baseline })
        {
            _gainsDb.Add(Fidelity.GainDb(joint.PsnrDb, baseline.PsnrDb));
        }

        _cleanPsnrDb.Add(frame.Sent?.CleanPsnrDb);
        _channelUses.Add(frame.Sent?.ChannelUses);
        _sourceBytes.Add(frame.Sent?.SourceBytes);
        _codeRate.Add(8.0 * frame.Sent?.SourceBytes / frame.Sent?.ChannelUses);
        ChangedChannel? changed = frame.Timing?.Channel;
        _ebN0Db.Add(changed?.EbN0Db ?? link.Channel.Snr.EbN0Db);
        _esN0Db.Add(changed?.EsN0Db ?? link.Channel.Snr.EsN0Db);
        _loss.Add(changed is null ? link.Channel.Loss?.MeanLoss ?? 0 : changed.Loss ?? 0);
        _channelVaries |= changed is not null;
        _deliveredBytes += frame.Joint.IsShown ? frame.Sent?.SourceBytes ?? 0 : 0;
        (_messages, _messageBytes) = (_messages + frame.Joint.Messages, _messageBytes + frame.Joint.MessageBytes);
        _falseAccepts += frame.Joint.Errors?.FalseAccepts;
        _digest.AppendData(Convert.FromHexString(frame.Hash));
    }

    /// <summary>Whether both receivers' mean PSNR is known to within so many dB.</summary>
    public bool IsPsnrKnownTo(double halfWidthDb) =>
        ((ReceiverTotals[])[_joint, _separate]).All(receiver =>
            receiver.Frames.Sent == 0 || receiver.Psnr.HalfWidthDb(Intervals, link.Input.BlankPsnrDb) <= halfWidthDb
        );

    public RunSummary Summarise(TimeSpan wallTime) =>
        new()
        {
            Frames = _joint.Frames,
            CleanPsnrDb = _cleanPsnrDb.Value,
            InputSentAsIs = link.SendsInputAsItIs,
            Headers = link.Scenario[Keys.Headers.Name],
            Joint = _joint.Summarise(Intervals),
            Separate = _separate.Frames.Sent == 0 ? null : _separate.Summarise(Intervals),
            Gain = _gainsDb.Statistics.Count == 0 ? null : SummariseGain(),
            Feedback = new FeedbackSummary
            {
                Frames = _joint.DecodedFrames,
                Rounds = (double)_joint.Rounds / Math.Max(1, _joint.DecodedFrames),
                Messages = _messages,
                Bytes = _messageBytes,
                FalseAccepts = _falseAccepts,
                LostMessages = _timing.LostMessages,
                TimeOuts = _timing.TimeOuts,
                Detector = ValueKinds.NameOf(link.Scenario.Get(Keys.Detector)),
                IsBound = link.IsBound,
            },
            Channel = SummariseChannel(),
            Link = _packets.Summarise(),
            LatencyDistribution = _joint.Latency.ToText(),
            Timing = _timing.Summarise(link.Timing.Clock),
            Throughput = new ThroughputSummary
            {
                Fps = _joint.Frames.Delivered / wallTime.TotalSeconds,
                SentFps = _joint.Frames.Sent / wallTime.TotalSeconds,
                MbitS = _sourceBytes.Value is null ? null : 8e-6 * _deliveredBytes / wallTime.TotalSeconds,
                WallS = wallTime.TotalSeconds,
            },
            Digest = Convert.ToHexStringLower(_digest.GetCurrentHash()),
        };

    // One frame whose gain is only the cap makes the mean NaN.
    private GainSummary SummariseGain()
    {
        double meanDb = _gainsDb.Statistics.Mean;
        double failureDb = _joint.Psnr.FailureDb(link.Input.BlankPsnrDb);
        return new GainSummary
        {
            PsnrDb = meanDb,
            PsnrCi95Db = double.IsNaN(meanDb) ? null : Intervals.HalfWidthDb(_gainsDb, _gainsDb, failureDb, Math.Abs(meanDb)),
            PooledPsnrDb = Fidelity.GainDb(_joint.Psnr.PooledDb!.Value, _separate.Psnr.PooledDb!.Value),
        };
    }

    private ChannelSummary SummariseChannel()
    {
        double Ratio(Mean mean, double asSet) =>
            link.Channel.Loss is not null ? double.NaN
            : _channelVaries ? mean.Value!.Value
            : asSet;
        return new ChannelSummary
        {
            EbN0Db = Ratio(_ebN0Db, link.Channel.Snr.EbN0Db),
            EsN0Db = Ratio(_esN0Db, link.Channel.Snr.EsN0Db),
            Loss =
                _channelVaries && _loss.Value > 0 ? _loss.Value
                : _channelVaries ? null
                : link.Channel.Loss?.MeanLoss,
            Varies = _channelVaries,
            Modulation = link.Channel is { Loss: null, Substitute: null } ? link.Channel.Modulation.Name : null,
            Code = link.Choice?.Mode.Code,
            Fading = link.Channel.DescribeFading(),
            CodeRate = double.IsNaN(link.CodeRate) ? _codeRate.Value ?? double.NaN : link.CodeRate,
            UsesPerFrame = _channelUses.Value,
            SourceBytesPerFrame = _sourceBytes.Value,
        };
    }
}
