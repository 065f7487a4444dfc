using System.Security.Cryptography;
using Jscd.Actors.Scenarios;
using Jscd.Schemes;
using Jscd.Schemes.Ldpc;
using MathNet.Numerics.Statistics;

namespace Jscd.Actors.Measurement;

/// <summary>The scores of at least one frame, and what they add up to.</summary>
internal sealed record RunResult(LinkDescription Link, IReadOnlyList<FrameScore> Frames, TimeSpan WallTime)
{
    /// <summary>The pictures of the first frame.</summary>
    public MeasuredFrame? First { get; init; }

    public RunSummary Summarise()
    {
        ReceiverScore[] joint = [.. Frames.Select(frame => frame.Joint)];
        double[] gains = [.. Frames.Select(frame => frame.Joint.Fidelity?.PsnrDb - frame.Separate?.Fidelity?.PsnrDb).OfType<double>()];
        double[] latencies = [.. Frames.Select(frame => frame.LatencyMs).Order()];
        double LatencyAt(double share) => SortedArrayStatistics.QuantileCustom(latencies, share, QuantileDefinition.EmpiricalInvCDF);
        return new RunSummary
        {
            Frames = new FrameCounts
            {
                Sent = Frames.Count,
                Delivered = joint.Count(score => score.IsShown),
                Dropped = joint.Count(score => !score.IsShown),
            },
            CleanPsnrDb = Frames.Average(frame => frame.Sent?.CleanPsnrDb),
            Joint = Summarise(joint),
            Separate = Frames[0].Separate is null ? null : Summarise([.. Frames.Select(frame => frame.Separate!)]),
            Gain = gains.Length == 0 ? null : new GainSummary { PsnrDb = gains.Average(), PsnrCi95Db = Confidence.HalfWidth(gains) },
            Feedback = new FeedbackSummary
            {
                Rounds = joint.Average(score => score.Rounds),
                Messages = joint.Sum(score => (long)score.Messages),
                Bytes = joint.Sum(score => score.MessageBytes),
                FalseAccepts = joint[0].Errors is null ? null : joint.Sum(score => (long)score.Errors!.FalseAccepts),
                Detector = ValueKinds.NameOf(Link.Scenario.Get(Keys.Detector)),
                IsBound = Link.Scenario.Get(Keys.Detector) == Detector.Ideal && Link.Scenario.Get(Keys.Rule) != FeedbackRule.None,
            },
            Channel = new ChannelSummary
            {
                EbN0Db = Link.Channel.Loss is null ? Link.Channel.Snr.EbN0Db : double.NaN,
                EsN0Db = Link.Channel.Loss is null ? Link.Channel.Snr.EsN0Db : double.NaN,
                Loss = Link.Channel.Loss?.MeanLoss,
                CodeRate = double.IsNaN(Link.CodeRate)
                    ? Frames.Average(frame => 8.0 * frame.Sent?.SourceBytes / frame.Sent?.ChannelUses) ?? double.NaN
                    : Link.CodeRate,
                UsesPerFrame = Frames.Average(frame => frame.Sent?.ChannelUses),
                SourceBytesPerFrame = Frames.Average(frame => frame.Sent?.SourceBytes),
            },
            LatencyMs = new LatencySummary
            {
                P50 = LatencyAt(0.5),
                P95 = LatencyAt(0.95),
                P99 = LatencyAt(0.99),
                Max = latencies[^1],
            },
            Throughput = new ThroughputSummary
            {
                Fps = Frames.Count / WallTime.TotalSeconds,
                MbitS = Frames.Average(frame => frame.Sent?.SourceBytes) * 8e-6 * Frames.Count / WallTime.TotalSeconds,
                WallS = WallTime.TotalSeconds,
            },
            Digest = Convert.ToHexStringLower(SHA256.HashData([.. Frames.SelectMany(frame => Convert.FromHexString(frame.Hash))])),
        };
    }

    /// <summary>The mean over the traced frames. One that stopped early keeps its last picture for the remaining iterations.</summary>
    public static double[] PsnrDbByIteration(IEnumerable<ReceiverScore?> frames, int iterations)
    {
        double[][] traces = [.. frames.Select(frame => frame?.PsnrDbByIteration ?? []).Where(trace => trace.Length > 0)];
        return traces.Length == 0
            ? []
            :
            [
                .. Enumerable
                    .Range(0, iterations)
                    .Select(iteration => traces.Average(trace => trace[Math.Min(iteration, trace.Length - 1)])),
            ];
    }

    private ReceiverSummary Summarise(ReceiverScore[] scores)
    {
        ErrorCounts[]? errors = scores[0].Errors is null ? null : [.. scores.Select(score => score.Errors!)];

        // Feedback ties a frame's codewords together, so that they fail as one.
        double independentUnits = Math.Max(
            scores.Length,
            Link.WordsFailTogether || scores.Any(score => score.Rounds > 0) ? 0 : scores.Sum(score => score.DecodedWords)
        );
        double[]? Interval(Func<ErrorCounts, (long Wrong, long All)> count, double worstShare) =>
            errors?.Select(count).ToArray() is { } counts
                ? Confidence.Bursty(
                    new RunningStatistics(counts.Select(frame => Share(frame.Wrong, frame.All))),
                    counts.Sum(frame => frame.All),
                    independentUnits,
                    worstShare
                )
                : null;
        return new ReceiverSummary
        {
            PsnrDb = scores.Average(score => score.Fidelity?.PsnrDb),
            PsnrCi95Db = scores[0].Fidelity is null ? null : Confidence.HalfWidth(scores.Select(score => score.Fidelity!.PsnrDb)),
            Ssim = scores.Average(score => score.Fidelity?.Ssim),
            Ber = errors is null ? null : Share(errors.Sum(counts => counts.BitErrors), errors.Sum(counts => counts.Bits)),
            BerCi95 = Interval(counts => (counts.BitErrors, counts.Bits), Link.Channel.RawErrorRate),
            WerCi95 = Interval(counts => (counts.WordErrors, counts.Words), worstShare: 1),
            Wer = errors is null ? null : Share(errors.Sum(counts => (long)counts.WordErrors), errors.Sum(counts => (long)counts.Words)),
            Iterations = Share(scores.Sum(score => score.Iterations), scores.Sum(score => score.DecodedWords)),
            IntactFrames = errors is null ? null : scores.Count(score => score.IsIntact),
            DecodeMs = scores.Average(score => score.DecodeMs),
            FailedWords = scores.Sum(score => (long)score.FailedWords),
            DiscardedPasses = scores.Sum(score => (long)score.DiscardedPasses),
            Details = scores[0].Details?.Keys.ToDictionary(name => name, name => scores.Average(score => score.Details![name])),
        };
    }

    private static double Share(long part, long whole) => whole == 0 ? 0 : (double)part / whole;
}
