using Jscd.Actors.Stages;
using Jscd.Actors.Timing;
using Jscd.Scenarios;
using Jscd.Scenarios.Timing;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Receiving;

/// <summary>The reply for the loop, and at a frame's end what is to go on to the meter.</summary>
internal sealed record SourceAnswer(SourceReply Reply, SourceResult? Result = null);

/// <summary>The parts of a <see cref="DecodedFrame"/>, and what the receiver goes on with.</summary>
internal sealed record SourceResult(Rendering? Rendering, Exchange[] Exchanges, double BusyMs, Recollection Recollection);

/// <summary>Answers a frame's estimates with a verdict, and its last with its picture. It keeps each receiver's last pictures.</summary>
internal sealed class SourceDecoderActor(Codings codings, StageClock clock, bool conceals) : StageActor<SourceJob, SourceAnswer>
{
    private readonly Dictionary<FrameKey, OpenFrame> _open = [];
    private readonly Recollection[] _recollections =
    [
        .. Enum.GetValues<Receiver>().Select(receiver => clock.MemoryOf(receiver)?.Recollection ?? Recollection.None),
    ];

    protected override int FrameOf(SourceJob request) => request.Key.Frame;

    protected override SourceAnswer Handle(SourceJob request)
    {
        OpenFrame frame = _open.GetValueOrDefault(request.Key) ?? Open(request);
        ISourceDecoder decoder = frame.Decoder;
        Array.ForEach(request.Estimates, estimate => decoder.Absorb(estimate.Body));
        frame.Exchanges.AddRange(request.Estimates.Select(estimate => new Exchange(estimate, null)));
        if (request.IsLast)
        {
            return Finish(request, frame);
        }

        decoder.Allow(request.ModelSteps);
        var verdict = new Verdict(request.Key, request.Estimates[^1].Iteration, decoder.Judge());
        frame.Exchanges[^1] = frame.Exchanges[^1] with { Verdict = verdict };
        frame.BusyMs += BusyMs;
        return new SourceAnswer(new SourceReply(request.Key, frame.TakeWork(null), verdict));
    }

    // A still's picture before would be the right answer.
    private Recollection Before(SourceJob job) => job.IsTrial ? Recollection.None : _recollections[(int)job.Key.Receiver];

    private OpenFrame Open(SourceJob first)
    {
        IScheme scheme = codings[first.Coding].Scheme;
        ISourceDecoder decoder = scheme.CreateSourceDecoder();
        decoder.Recall(scheme.RecallsPictures ? Before(first).Pictures : []);
        if (Before(first).MainHeader is { } header)
        {
            decoder.RecallHeader(header);
        }

        return _open[first.Key] = new OpenFrame(decoder);
    }

    private SourceAnswer Finish(SourceJob last, OpenFrame frame)
    {
        FrameKey key = last.Key;
        Rendering? rendering = frame.Decoder.Render();
        Work[] work = frame.TakeWork(rendering);
        if (conceals && last.MayConceal && rendering is not null && Before(last).Pictures is [var before, ..])
        {
            Rendering? concealed = frame.Decoder.TryConceal(rendering, before);
            work = [.. work, new(Chore.Conceal, concealed?.Picture.Format.Pixels ?? 0)];
            rendering = concealed ?? rendering;
        }

        var reply = new SourceReply(key, work, null);
        bool isRemembered = rendering is not null && !last.IsTrial && frame.Decoder.IsWorthRemembering(rendering);
        frame.Decoder.Release();
        _open.Remove(key);
        ref Recollection latest = ref _recollections[(int)key.Receiver];
        latest = rendering is null ? latest : latest with { MainHeader = rendering.MainHeader };
        if (isRemembered)
        {
            // Only the joint receiver's model has a use for a second.
            bool keepsTwo = key.Receiver == Receiver.Joint && codings[last.Coding].Scheme.RecallsPictures;
            latest = latest with { Pictures = [rendering!.Picture, .. latest.Pictures.Take(keepsTwo ? 1 : 0)] };
        }

        return new SourceAnswer(reply, new SourceResult(rendering, [.. frame.Exchanges], frame.BusyMs + BusyMs, latest));
    }

    private sealed class OpenFrame(ISourceDecoder decoder)
    {
        private long _searchedBits;
        private long _workBits;
        private long _modelSteps;

        public ISourceDecoder Decoder => decoder;

        public List<Exchange> Exchanges { get; } = [];

        public double BusyMs { get; set; }

        /// <summary>All that has been done since it was last asked.</summary>
        public Work[] TakeWork(Rendering? rendering)
        {
            long searched = decoder.SearchedBits - _searchedBits;
            long decoded = decoder.WorkBits - _workBits - searched;
            long steps = decoder.ModelSteps - _modelSteps;
            _modelSteps = decoder.ModelSteps;
            _searchedBits = decoder.SearchedBits;
            _workBits = decoder.WorkBits;
            return
            [
                new(Chore.Search, searched),
                new(Chore.Decode, decoded),
                new(Chore.Model, steps),
                new(Chore.Render, rendering?.Picture.Format.Pixels ?? 0),
            ];
        }
    }
}
