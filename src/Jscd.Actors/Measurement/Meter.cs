using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Jscd.Actors.Receiving;
using Jscd.Actors.Timing;
using Jscd.Channels.Modems;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Scenarios;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Measurement;

/// <summary>Scores frames, in order. It is the only part after the packetizer that sees the original and the sent bits.</summary>
internal sealed class Meter(Codings codings)
{
    private readonly SchemePart<IAuditor> _auditors = new(codings[null].Scheme, scheme => scheme.CreateAuditor());
    private readonly Screen _screen = new();
    private (Picture Original, Picture StandIn, Fidelity Score)? _latestStandIn;
    private (Picture Original, SourceStream Stream, SentFrame Score)? _latestSent;
    private (WeakReference<Picture> Picture, string Hash)? _latestHashed;
    private IScheme _scheme = codings[null].Scheme;

    private IAuditor Auditor => _auditors.Of(_scheme);

    public MeasuredFrame Measure(Delivery delivery)
    {
        (Ticket ticket, Truth truth, DecodedFrame?[] decoded) = delivery;
        if (codings[ticket.Conditions.Coding].Scheme is var scheme && scheme != _scheme)
        {
            _scheme = scheme;
            _latestSent = null;
        }

        Measurement[] receivers = [.. ticket.Journeys.Zip(decoded, (journey, frame) => Measure(ticket, journey, truth, frame))];
        var score = new FrameScore(
            ticket.Frame,
            truth is { Original: { } original, Sent: { } sent } ? MeasureSent(original, sent, receivers) : null,
            receivers[0].Score,
            receivers.ElementAtOrDefault(1)?.Score,
            HashOf(receivers[0])
        );
        LargeFrames.CollectAfter(ticket.Format);
        return new MeasuredFrame(score, ticket, truth.Original, receivers[0].View, receivers.ElementAtOrDefault(1)?.View);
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

    private static long BytesOf(Exchange exchange) =>
        Wire.SizeOf(exchange.Estimate) + (exchange.Verdict is null ? 0 : Wire.SizeOf(exchange.Verdict));

    // Under overload most frames show the picture before.
    private string HashOf(Measurement measured)
    {
        Picture shown = measured.View.Shown;
        if (_latestHashed is not var (weak, hash) || !weak.TryGetTarget(out Picture? hashed) || !ReferenceEquals(hashed, shown))
        {
            _latestHashed = (new(shown), hash = Hash(shown));
        }

        return hash;
    }

    // A repeated still picture gives the same stream each time, which needs decoding only once. One that arrived exactly needs none.
    private SentFrame MeasureSent(Picture original, SourceStream sent, Measurement[] receivers)
    {
        if (
            _latestSent is not { } latest
            || latest.Original != original
            || !latest.Stream.Headers.SequenceEqual(sent.Headers)
            || !latest.Stream.Data.SequenceEqual(sent.Data)
        )
        {
            double cleanPsnrDb = Array.Find(receivers, receiver => ReferenceEquals(receiver.ShownExactly, sent))?.Score.Fidelity?.PsnrDb
                ?? PictureQuality.PsnrDb(original, InFormat(Auditor.DecodeClean(sent), original.Format)!);
            long channelUses = Modulation.SymbolsFor(Auditor.ChannelUses(sent), _scheme.BitsPerUse);
            _latestSent = latest = (
                original,
                sent,
                new SentFrame(cleanPsnrDb, sent.Headers.Length + sent.Data.Length, sent.Headers.Length, channelUses)
            );
        }

        return latest.Score;
    }

    // A codestream does not say whether three planes are RGB or YCbCr. The stream's format does.
    private static Picture? InFormat(Picture? picture, PictureFormat format) =>
        picture is null
            ? null
            : picture.As(format) ?? throw new InvalidInputException($"a frame is {picture.Format}, but the stream is {format}");

    // Right bytes are not enough, since a receiver may not know that they are right, and leave them out.
    private static bool IsExact(Rendering? rendering, FrameAudit? audit) =>
        rendering is { Blocks: not [] }
        && audit is { BitErrors: 0, WordErrors: 0 }
        && rendering.Blocks.Select(block => block.KeptPasses).SequenceEqual(audit.SoundPasses)
        && !rendering.Matrices.Any(matrix => matrix.Columns.Contains(ColumnFate.Lost));

    private Measurement Measure(Ticket ticket, Journey journey, Truth truth, DecodedFrame? frame)
    {
        bool isLate = journey.Fate == Fate.Late || (frame?.Rendering is null && journey.Link.TooLate > 0);
        Rendering? rendering = isLate ? null : frame?.Rendering;
        Picture shown = _screen.Show(ticket, journey.Receiver, InFormat(rendering?.Picture, ticket.Format));
        Exchange[] exchanges = frame?.Exchanges ?? [];
        SourceStream? sent = journey.Link.Packets > 0 || frame is not null ? truth.Sent?.For(journey.Receiver) : null;
        FrameAudit? audit = truth.IsReplay ? null : Audit(new FrameKey(ticket.Frame, journey.Receiver), sent, exchanges);
        ChannelReport report = frame?.Report ?? new ChannelReport([], 0, []);
        BlockOutcome[] blocks = rendering?.Blocks ?? [];

        // A receiver does not know of the passes whose headers it lost.
        bool knowsAllPasses = sent is null || (rendering is not null && audit?.WordErrors == 0);
        int passes = knowsAllPasses ? blocks.Sum(block => block.Passes) : Auditor.Passes(sent!);
        int rounds = exchanges.Count(exchange => exchange.Verdict is not null);
        var score = new ReceiverScore
        {
            IsShown = rendering is not null,
            IsLate = isLate,
            IsWhole = truth.IsFromOutside ? rendering?.IsWhole == true : null,
            Fidelity = truth.Original is null ? null : FidelityOf(truth.Original, shown, isStandIn: rendering is null),
            Errors = audit is null ? null : new ErrorCounts(audit.Bits, audit.BitErrors, audit.Words, audit.WordErrors, audit.FalseAccepts),
            Details = audit?.Details,
            WordsByIterations = Histogram(report.Iterations),
            FailedWords = report.Iterations.Length > 0 ? report.FailedWords : audit?.Words ?? 0,
            Passes = passes,
            DiscardedPasses = Math.Max(0, passes - blocks.Sum(block => block.KeptPasses)),
            Rounds = rounds,
            Airtime = journey.Airtime,
            Messages = exchanges.Length + rounds,
            MessageBytes = exchanges.Sum(BytesOf),
            DecodeMs = report.BusyMs + (frame?.BusyMs ?? 0),
            PsnrDbByIteration = truth.Original is null ? [] : [.. PsnrDbAlong(report.Trail, truth.Original, shown)],
        };
        var view = new ReceiverView(shown, rendering?.Blocks, audit?.SoundPasses, rendering?.Matrices ?? []);
        return new Measurement(score, view, IsExact(rendering, audit) ? sent : null);
    }

    // A frame that was sent but never decoded counts like one of which nothing arrived. One that was never sent has no bits.
    private FrameAudit Audit(FrameKey key, SourceStream? sent, Exchange[] exchanges)
    {
        if (sent is null)
        {
            return new FrameAudit(0, 0, 0, 0, 0, []);
        }

        if (exchanges is [])
        {
            using IChannelDecoder deaf = _scheme.CreateChannelDecoder(new Reception(key, [], null, null, null, []));
            exchanges = [new Exchange(deaf.Advance(null), null)];
        }

        return Auditor.Audit(sent, exchanges);
    }

    // Under overload most frames of a still are the same stand-in, and scoring each would take time from the others.
    private Fidelity FidelityOf(Picture original, Picture shown, bool isStandIn)
    {
        if (!isStandIn)
        {
            return Fidelity.Of(original, shown);
        }

        if (_latestStandIn is not { } latest || latest.Original != original || latest.StandIn != shown)
        {
            _latestStandIn = latest = (original, shown, Fidelity.Of(original, shown));
        }

        return latest.Score;
    }

    private IEnumerable<double> PsnrDbAlong(EstimateBody[] trail, Picture original, Picture standIn)
    {
        ISourceDecoder decoder = _scheme.CreateSourceDecoder();
        foreach (EstimateBody estimate in trail)
        {
            decoder.Absorb(estimate);
            yield return PictureQuality.PsnrDb(original, InFormat(decoder.Render()?.Picture, original.Format) ?? standIn);
        }
    }

    // The stream is the one that was sent, if the picture is just what it decodes to.
    private sealed record Measurement(ReceiverScore Score, ReceiverView View, SourceStream? ShownExactly);
}
