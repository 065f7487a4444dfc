using System.Collections.Concurrent;
using System.Diagnostics.Metrics;

namespace Jscd.Actors.Live;

/// <summary>The messages that a stage has been sent and has answered. The difference is its queue, with the one in hand.</summary>
internal readonly record struct StageTraffic(long Requests, long Replies)
{
    public long QueueDepth => Requests - Replies;
}

/// <summary>Counts one run's messages, for any thread to read, and publishes the counts of all runs as metrics.</summary>
internal sealed class Traffic
{
    public const string MeterName = "Jscd.Actors";

    private static readonly Meter Metrics = new(MeterName);
    private static readonly Counter<long> Messages = Metrics.CreateCounter<long>(
        "jscd.stage.messages",
        "{message}",
        "Messages that a stage has answered"
    );
    private static readonly UpDownCounter<long> Queued = Metrics.CreateUpDownCounter<long>(
        "jscd.stage.queue",
        "{message}",
        "Messages at a stage"
    );
    private static readonly Counter<long> Frames = Metrics.CreateCounter<long>("jscd.frames", "{frame}", "Frames by status");
    private static readonly Histogram<double> Latency = Metrics.CreateHistogram<double>("jscd.frame.latency", "ms", "From due to shown");
    private static readonly Counter<long> Rounds = Metrics.CreateCounter<long>("jscd.feedback.rounds", "{verdict}", "Verdicts given");

    private readonly ConcurrentDictionary<string, StageTraffic> _stages = [];
    private readonly ConcurrentDictionary<string, (double OwnMs, double BorrowedMs)> _work = [];

    /// <summary>The time that each stage has worked in this process, on its own core and on those that it borrowed.</summary>
    public Dictionary<string, double> BusyMs => _work.ToDictionary(stage => stage.Key, stage => stage.Value.OwnMs + stage.Value.BorrowedMs);

    /// <summary>How many cores a stage has had while it worked, on average.</summary>
    public double CoresPerStage => 1 + (_work.Values.Sum(work => work.BorrowedMs) / _work.Values.Sum(work => work.OwnMs));

    /// <summary>For encoder, packetizer, channel, channel-decoder, source-decoder or meter.</summary>
    public StageTraffic this[string stage] => _stages.GetValueOrDefault(stage);

    public static void CountFrame(string status, double? latencyMs, int rounds)
    {
        Frames.Add(1, new KeyValuePair<string, object?>("status", status));
        Rounds.Add(rounds);
        if (latencyMs is { } shownAfterMs)
        {
            Latency.Record(shownAfterMs);
        }
    }

    public void AddWork(string stage, double ownMs, double borrowedMs) =>
        _work.AddOrUpdate(stage, (ownMs, borrowedMs), (_, sofar) => (sofar.OwnMs + ownMs, sofar.BorrowedMs + borrowedMs));

    public void CountRequest(string stage) => Count(stage, requests: 1, replies: 0);

    public void CountReply(string stage) => Count(stage, requests: 0, replies: 1);

    private void Count(string stage, int requests, int replies)
    {
        _stages.AddOrUpdate(stage, new StageTraffic(requests, replies), (_, sofar) =>
            new(sofar.Requests + requests, sofar.Replies + replies)
        );
        var tag = new KeyValuePair<string, object?>("stage", stage);
        Queued.Add(requests - replies, tag);
        Messages.Add(replies, tag);
    }
}
