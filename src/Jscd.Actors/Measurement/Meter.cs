using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Jscd.Actors.Loop;
using Jscd.Actors.Stages;
using Jscd.Actors.Timing;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Measurement;

/// <summary>Scores frames, in order. It is the only part after the packetizer that sees the original and the sent bits.</summary>
internal sealed class Meter(IScheme scheme, bool showsEarlierFrames = true)
{
    private readonly IAuditor _auditor = scheme.CreateAuditor();
    private readonly Dictionary<Receiver, Picture> _onScreen = [];
    private (Picture Original, SourceStream Stream, SentFrame Score)? _latestSent;

    public MeasuredFrame Measure(Delivery delivery)
    {
        (Ticket ticket, Truth truth, DecodedFrame?[] decoded) = delivery;
        (ReceiverScore Score, ReceiverView View)[] receivers =
        [
            .. ticket.Journeys.Zip(decoded, (journey, frame) => Measure(ticket, journey, truth, frame)),
        ];
        var score = new FrameScore(
            ticket.Frame,
            truth is { Original: { } original, Sent: { } sent } ? MeasureSent(original, sent) : null,
            receivers[0].Score,
            receivers.ElementAtOrDefault(1).Score,
            LatencyMs: 0,
            Hash(receivers[0].View.Shown)
        );
        return new MeasuredFrame(score, ticket, truth.Original, receivers[0].View, receivers.ElementAtOrDefault(1).View);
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
            double cleanPsnrDb = PictureQuality.PsnrDb(original, InFormat(_auditor.DecodeClean(sent), original.Format)!);
            _latestSent = latest = (
                original,
                sent,
                new SentFrame(cleanPsnrDb, sent.Headers.Length + sent.Data.Length, sent.Headers.Length, _auditor.ChannelUses(sent))
            );
        }

        return latest.Score;
    }

    // A codestream does not say whether three planes are RGB or YCbCr. The stream's format does.
    private static Picture? InFormat(Picture? picture, PictureFormat format) =>
        picture is null
            ? null
            : picture.As(format) ?? throw new InvalidInputException($"a frame is {picture.Format}, but the stream is {format}");

    private (ReceiverScore Score, ReceiverView View) Measure(Ticket ticket, Journey journey, Truth truth, DecodedFrame? frame)
    {
        bool isLate = journey.Fate == Fate.Late || (frame?.Rendering is null && journey.Link.TooLate > 0);
        Rendering? rendering = isLate ? null : frame?.Rendering;
        Picture shown = _onScreen[journey.Receiver] = InFormat(rendering?.Picture, ticket.Format)
            ?? (showsEarlierFrames ? _onScreen.GetValueOrDefault(journey.Receiver) : null)
            ?? Picture.MidGrey(ticket.Format);
        Exchange[] exchanges = frame?.Exchanges ?? [];
        FrameAudit? audit =
            truth.IsReplay ? null
            : frame is null ? new FrameAudit(0, 0, 0, 0, 0, [])
            : _auditor.Audit(truth.Sent!.For(journey.Receiver), exchanges);
        ChannelReport report = exchanges.LastOrDefault()?.Estimate.Final ?? new ChannelReport([], 0, []);
        BlockOutcome[] blocks = rendering?.Blocks ?? [];
        int rounds = exchanges.Count(exchange => exchange.Verdict is not null);
        var score = new ReceiverScore
        {
            IsShown = rendering is not null,
            IsLate = isLate,
            Fidelity = truth.Original is null ? null : Fidelity.Of(truth.Original, shown),
            Errors = audit is null ? null : new ErrorCounts(audit.Bits, audit.BitErrors, audit.Words, audit.WordErrors, audit.FalseAccepts),
            Details = audit?.Details,
            WordsByIterations = Histogram(report.Iterations),
            FailedWords = report.FailedWords,
            Passes = blocks.Sum(block => block.Passes),
            DiscardedPasses = blocks.Sum(block => block.Passes - block.KeptPasses),
            Rounds = rounds,
            Messages = exchanges.Length + rounds,
            MessageBytes = exchanges.Sum(BytesOf),
            DecodeMs = report.BusyMs + (frame?.BusyMs ?? 0),
            PsnrDbByIteration = truth.Original is null ? [] : [.. PsnrDbAlong(report.Trail, truth.Original, shown)],
        };
        return (score, new ReceiverView(shown, rendering?.Blocks, audit?.SoundPasses, rendering?.Matrices ?? []));
    }

    private IEnumerable<double> PsnrDbAlong(EstimateBody[] trail, Picture original, Picture standIn)
    {
        ISourceDecoder decoder = scheme.CreateSourceDecoder();
        foreach (EstimateBody estimate in trail)
        {
            decoder.Absorb(estimate);
            yield return PictureQuality.PsnrDb(original, InFormat(decoder.Render()?.Picture, original.Format) ?? standIn);
        }
    }
}
