using System.Security.Cryptography;
using Jscd.Actors.Scenarios;
using Jscd.Schemes.Ldpc;
using MathNet.Numerics.Statistics;

namespace Jscd.Actors.Measurement;

/// <summary>The scores of at least one frame, and what they add up to.</summary>
internal sealed record RunResult(LinkSetup Setup, IReadOnlyList<FrameScore> Frames, TimeSpan WallTime)
{
    /// <summary>The pictures of the first frame.</summary>
    public MeasuredFrame? First { get; init; }

    public RunSummary Summarise()
    {
        ReceiverScore[] joint = [.. Frames.Select(frame => frame.Joint)];
        double[] latencies = [.. Frames.Select(frame => frame.LatencyMs).Order()];
        double LatencyAt(double share) => SortedArrayStatistics.QuantileCustom(latencies, share, QuantileDefinition.EmpiricalInvCDF);
        return new RunSummary
        {
            Frames = new FrameCounts { Sent = Frames.Count, Delivered = joint.Count(score => score.IsShown), Dropped = joint.Count(score => !score.IsShown) },
            CleanPsnrDb = Frames.Average(frame => frame.Sent?.CleanPsnrDb),
            Joint = Summarise(joint),
            Separate = Frames[0].Separate is null ? null : Summarise([.. Frames.Select(frame => frame.Separate!)]),
            Feedback = new FeedbackSummary
            {
                Rounds = joint.Average(score => score.Rounds),
                Messages = joint.Sum(score => (long)score.Messages),
                Bytes = joint.Sum(score => score.MessageBytes),
                FalseAccepts = joint[0].Errors is null ? null : joint.Sum(score => (long)score.Errors!.FalseAccepts),
                Detector = ValueKinds.NameOf(Setup.Scenario.Get(Keys.Detector)),
                IsBound = Setup.Scenario.Get(Keys.Detector) == Detector.Ideal && Setup.Scenario.Get(Keys.Rule) != FeedbackRule.None,
            },
            Channel = new ChannelSummary
            {
                EbN0Db = Setup.ChannelSettings.Snr.EbN0Db,
                EsN0Db = Setup.ChannelSettings.Snr.EsN0Db,
                CodeRate = Setup.Scheme.CodeRate,
                UsesPerFrame = Frames.Average(frame => frame.Sent?.ChannelUses),
                SourceBytesPerFrame = Frames.Average(frame => frame.Sent?.SourceBytes),
            },
            LatencyMs = new LatencySummary { P50 = LatencyAt(0.5), P95 = LatencyAt(0.95), P99 = LatencyAt(0.99), Max = latencies[^1] },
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
    public double[] PsnrDbByIteration(Func<FrameScore, ReceiverScore?> receiver)
    {
        double[][] traces = [.. Frames.Select(frame => receiver(frame)?.PsnrDbByIteration ?? []).Where(trace => trace.Length > 0)];
        int longest = Frames.Max(frame => Math.Max(frame.Joint.PsnrDbByIteration.Length, frame.Separate?.PsnrDbByIteration.Length ?? 0));
        return traces.Length == 0 ? [] : [.. Enumerable.Range(0, longest).Select(iteration => traces.Average(trace => trace[Math.Min(iteration, trace.Length - 1)]))];
    }

    private static ReceiverSummary Summarise(ReceiverScore[] scores)
    {
        ErrorCounts[]? errors = scores[0].Errors is null ? null : [.. scores.Select(score => score.Errors!)];
        return new ReceiverSummary
        {
            PsnrDb = scores.Average(score => score.Fidelity?.PsnrDb),
            PsnrCi95Db = scores[0].Fidelity is null ? null : Confidence.HalfWidth(scores.Select(score => score.Fidelity!.PsnrDb)),
            Ssim = scores.Average(score => score.Fidelity?.Ssim),
            Ber = errors is null ? null : Share(errors.Sum(counts => counts.BitErrors), errors.Sum(counts => counts.Bits)),
            Wer = errors is null ? null : Share(errors.Sum(counts => (long)counts.WordErrors), errors.Sum(counts => (long)counts.Words)),
            Iterations = Share(scores.Sum(score => score.Iterations), scores.Sum(score => score.DecodedWords)),
            IntactFrames = errors is null ? null : scores.Count(score => score.IsShown && score.Errors!.BitErrors == 0),
            DecodeMs = scores.Average(score => score.DecodeMs),
            FailedWords = scores.Sum(score => (long)score.FailedWords),
            DiscardedPasses = scores.Sum(score => (long)score.DiscardedPasses),
        };
    }

    private static double Share(long part, long whole) => whole == 0 ? 0 : (double)part / whole;
}
