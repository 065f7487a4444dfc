using System.Security.Cryptography;
using Jscd.Actors.Scenarios;
using MathNet.Numerics.Statistics;

namespace Jscd.Actors.Measurement;

/// <summary>Adds up a run's frames, in their order, into its summary.</summary>
internal sealed class RunTotals(LinkDescription link)
{
    private readonly ReceiverTotals _joint = new(link);
    private readonly ReceiverTotals _separate = new(link);
    private readonly TimingTotals _timing = new();
    private readonly RunningStatistics _gainsDb = new();
    private readonly Mean _cleanPsnrDb = new();
    private readonly Mean _channelUses = new();
    private readonly Mean _sourceBytes = new();
    private readonly Mean _codeRate = new();
    private readonly Mean _ebN0Db = new();
    private readonly Mean _esN0Db = new();
    private readonly Mean _loss = new();
    private readonly IncrementalHash _digest = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private bool _channelVaries;
    private long _sentBytes;
    private long _messages;
    private long _messageBytes;
    private long? _falseAccepts = 0;

    public void Add(FrameScore frame)
    {
        _joint.Add(frame.Joint);
        _timing.Add(frame);
        if (frame.Separate is { } separate)
        {
            _separate.Add(separate);
            _gainsDb.PushRange(frame.Joint.Fidelity?.PsnrDb - separate.Fidelity?.PsnrDb is { } gainDb ? [gainDb] : []);
        }

        _cleanPsnrDb.Add(frame.Sent?.CleanPsnrDb);
        _channelUses.Add(frame.Sent?.ChannelUses);
        _sourceBytes.Add(frame.Sent?.SourceBytes);
        _codeRate.Add(8.0 * frame.Sent?.SourceBytes / frame.Sent?.ChannelUses);
        ChangedChannel? changed = frame.Timing?.Channel;
        _ebN0Db.Add(changed?.EbN0Db ?? link.Channel.Snr.EbN0Db);
        _esN0Db.Add(changed?.EsN0Db ?? link.Channel.Snr.EsN0Db);
        _loss.Add(changed is null ? link.Channel.Loss?.MeanLoss ?? 0 : changed.Loss ?? 0);
        (_channelVaries, _sentBytes) = (_channelVaries || changed is not null, _sentBytes + (frame.Sent?.SourceBytes ?? 0));
        (_messages, _messageBytes) = (_messages + frame.Joint.Messages, _messageBytes + frame.Joint.MessageBytes);
        _falseAccepts += frame.Joint.Errors?.FalseAccepts;
        _digest.AppendData(Convert.FromHexString(frame.Hash));
    }

    public RunSummary Summarise(TimeSpan wallTime) =>
        new()
        {
            Frames = _joint.Frames,
            CleanPsnrDb = _cleanPsnrDb.Value,
            InputSentAsIs = link.SendsInputAsItIs,
            Joint = _joint.Summarise(),
            Separate = _separate.Frames.Sent == 0 ? null : _separate.Summarise(),
            Gain = _gainsDb.Count == 0 ? null : new GainSummary { PsnrDb = _gainsDb.Mean, PsnrCi95Db = Confidence.HalfWidth(_gainsDb) },
            Feedback = new FeedbackSummary
            {
                Rounds = (double)_joint.Rounds / _joint.Frames.Sent,
                Messages = _messages,
                Bytes = _messageBytes,
                FalseAccepts = _falseAccepts,
                LostMessages = _timing.LostMessages,
                TimeOuts = _timing.TimeOuts,
                Detector = ValueKinds.NameOf(link.Scenario.Get(Keys.Detector)),
                IsBound = link.IsBound,
            },
            Channel = SummariseChannel(),
            Link = _timing.SummariseLink(),
            LatencyMs = _timing.Latency.Summarise()
                ?? new LatencySummary
                {
                    P50 = double.NaN,
                    P95 = double.NaN,
                    P99 = double.NaN,
                    Max = double.NaN,
                },
            LatencyDistribution = _timing.Latency.ToText(),
            Timing = _timing.Summarise(link.Timing.Clock),
            Throughput = new ThroughputSummary
            {
                Fps = _joint.Frames.Sent / wallTime.TotalSeconds,
                MbitS = _sourceBytes.Value is null ? null : 8e-6 * _sentBytes / wallTime.TotalSeconds,
                WallS = wallTime.TotalSeconds,
            },
            Digest = Convert.ToHexStringLower(_digest.GetCurrentHash()),
        };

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
            CodeRate = double.IsNaN(link.CodeRate) ? _codeRate.Value ?? double.NaN : link.CodeRate,
            UsesPerFrame = _channelUses.Value,
            SourceBytesPerFrame = _sourceBytes.Value,
        };
    }
}
