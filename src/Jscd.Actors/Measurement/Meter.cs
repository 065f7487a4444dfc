using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Jscd.Actors.Stages;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Measurement;

/// <summary>Scores frames, in order. It is the only part after the packetizer that sees the original and the sent bits.</summary>
internal sealed class Meter(IScheme scheme)
{
    private readonly IAuditor _auditor = scheme.CreateAuditor();
    private readonly Dictionary<Receiver, Picture> _onScreen = [];
    private (Picture Original, SourceStream Stream, SentFrame Score)? _latestSent;

    public MeasuredFrame Measure(Delivery delivery)
    {
        Truth truth = delivery.Truth;
        DecodedFrame first = delivery.Decoded[0];
        (ReceiverScore Score, ReceiverView View)[] receivers = [.. delivery.Decoded.Select(frame => Measure(truth, frame))];
        var score = new FrameScore(
            first.Key.Frame,
            truth is { Original: { } original, Sent: { } sent } ? MeasureSent(original, sent) : null,
            receivers[0].Score,
            receivers.ElementAtOrDefault(1).Score,
            Stopwatch.GetElapsedTime(truth.AdmittedAt, first.FinishedAt).TotalMilliseconds,
            Hash(receivers[0].View.Shown)
        );
        return new MeasuredFrame(score, truth.Original, receivers[0].View, receivers.ElementAtOrDefault(1).View);
    }

    public static string Hash(Picture picture)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        for (int channel = 0; channel < picture.Channels; channel++)
        {
            hash.AppendData(MemoryMarshal.AsBytes(picture.GetPlane(channel)));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private static int[] Histogram(int[] values)
    {
        int[] counts = new int[values.DefaultIfEmpty(-1).Max() + 1];
        Array.ForEach(values, value => counts[value]++);
        return counts;
    }

    // The channel decoder's report on itself rides in the last estimate, but is no part of the feedback.
    private static long BytesOf(Exchange exchange) =>
        Wire.Pack(exchange.Estimate with { Final = null }).Length + (exchange.Verdict is null ? 0 : Wire.Pack(exchange.Verdict).Length);

    // A repeated still picture gives the same stream each time, which needs decoding only once.
    private SentFrame MeasureSent(Picture original, SourceStream sent)
    {
        if (
            _latestSent is not { } latest
            || latest.Original != original
            || !latest.Stream.Headers.SequenceEqual(sent.Headers)
            || !latest.Stream.Data.SequenceEqual(sent.Data)
        )
        {
            double cleanPsnrDb = PictureQuality.PsnrDb(original, _auditor.DecodeClean(sent));
            _latestSent = latest = (
                original,
                sent,
                new SentFrame(cleanPsnrDb, sent.Headers.Length + sent.Data.Length, sent.Headers.Length, _auditor.ChannelUses(sent))
            );
        }

        return latest.Score;
    }

    private (ReceiverScore Score, ReceiverView View) Measure(Truth truth, DecodedFrame frame)
    {
        Picture shown = _onScreen[frame.Key.Receiver] = frame.Rendering?.Picture
            ?? _onScreen.GetValueOrDefault(frame.Key.Receiver)
            ?? Picture.MidGrey(truth.Format);
        if (shown.Format != truth.Format)
        {
            throw new InvalidInputException($"frame {frame.Key.Frame} is {shown.Format}, but the stream is {truth.Format}");
        }

        FrameAudit? audit = truth.Sent is null ? null : _auditor.Audit(truth.Sent.For(frame.Key.Receiver), frame.Exchanges);
        ChannelReport report = frame.Exchanges[^1].Estimate.Final!;
        BlockOutcome[] blocks = frame.Rendering?.Blocks ?? [];
        int rounds = frame.Exchanges.Count(exchange => exchange.Verdict is not null);
        var score = new ReceiverScore
        {
            IsShown = frame.Rendering is not null,
            Fidelity = truth.Original is null
                ? null
                : new Fidelity(PictureQuality.PsnrDb(truth.Original, shown), PictureQuality.Ssim(truth.Original, shown)),
            Errors = audit is null ? null : new ErrorCounts(audit.Bits, audit.BitErrors, audit.Words, audit.WordErrors, audit.FalseAccepts),
            Details = audit?.Details,
            WordsByIterations = Histogram(report.Iterations),
            FailedWords = report.FailedWords,
            Passes = blocks.Sum(block => block.Passes),
            DiscardedPasses = blocks.Sum(block => block.Passes - block.KeptPasses),
            Rounds = rounds,
            Messages = frame.Exchanges.Count + rounds,
            MessageBytes = frame.Exchanges.Sum(BytesOf),
            DecodeMs = report.BusyMs + frame.BusyMs,
            PsnrDbByIteration = truth.Original is null ? [] : [.. PsnrDbAlong(report.Trail, truth.Original, shown)],
        };
        return (score, new ReceiverView(shown, frame.Rendering?.Blocks, audit?.SoundPasses, frame.Rendering?.Matrices ?? []));
    }

    private IEnumerable<double> PsnrDbAlong(EstimateBody[] trail, Picture original, Picture standIn)
    {
        ISourceDecoder decoder = scheme.CreateSourceDecoder();
        foreach (EstimateBody estimate in trail)
        {
            decoder.Absorb(estimate);
            yield return PictureQuality.PsnrDb(original, decoder.Render()?.Picture ?? standIn);
        }
    }
}
