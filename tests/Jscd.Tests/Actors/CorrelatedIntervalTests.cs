using Jscd.Actors;
using Jscd.Actors.Measurement;
using Jscd.Channels.Link;
using Jscd.Channels.Loss;
using Jscd.Scenarios;
using Jscd.Tests.Support;
using MathNet.Numerics.Distributions;

namespace Jscd.Tests.Actors;

/// <summary>Made-up scores whose long-run mean is known go through the totals of a run, for many seeds.</summary>
public class CorrelatedIntervalTests
{
    private const int Seeds = 300;
    private const double CleanDb = 36;
    private const double BlankDb = 14;

    [Theory]
    [InlineData(0.05, 0.2, 100)]
    [InlineData(0.05, 0.2, 600)]
    [InlineData(0.5, 2, 200)]
    [InlineData(0.02, 20, 200)]
    public void On_a_bursty_link_they_hold_the_long_run_psnr_and_error_rate(double p, double r, int frames)
    {
        var link = Link($"scheme=ulp channel.model=gilbert-elliott channel.gemodel.p={p} channel.gemodel.r={r}", isStill: true);
        var chain = link.Channel.Bursts!;
        var failureRate = chain.CountDistribution(32).Skip(5).Sum();
        IEnumerable<FrameScore> Run(int seed)
        {
            var losses = new LossProcess((ulong)seed);
            bool HasFailed(int frame) => losses.Draw(chain, frame, 32, 32).Count(lost => lost) > 4;
            return Enumerable.Range(0, frames).Select(frame => Score(frame, CleanDb, HasFailed(frame)));
        }

        var runs = Summaries(link, Run);
        AssertHeld(runs, CleanDb - (failureRate * (CleanDb - BlankDb)));
        Assert.InRange(runs.Count(run => run.WerCi95![0] <= failureRate && failureRate <= run.WerCi95[1]), 0.92 * Seeds, Seeds);
    }

    [Theory]
    [InlineData(true, "deadline=1s", 0.02, 0.1, 600)]
    [InlineData(false, "", 0.02, 0.1, 600)]
    [InlineData(false, "", 0.02, 0.98, 75)]
    [InlineData(false, "", 0.06, 0.94, 75)]
    public void Behind_a_queue_and_on_a_clip_they_hold_it_too(bool isStill, string settings, double failing, double mending, int frames)
    {
        var failureRate = failing / (failing + mending);
        double Clean(int frame) => isStill ? CleanDb : CleanDb + Math.Sin(2 * Math.PI * frame / frames);
        IEnumerable<FrameScore> Run(int seed)
        {
            var failures = new LossProcess((ulong)seed).Draw(new GilbertElliott(failing, mending, 1, 0), 0, frames, frames);
            return failures.Select((hasFailed, frame) => Score(frame, Clean(frame), hasFailed));
        }

        AssertHeld(Summaries(Link(settings, isStill), Run), CleanDb - (failureRate * (CleanDb - BlankDb)));
    }

    [Fact]
    public void A_series_longer_than_its_memory_has_the_interval_of_its_autoregression()
    {
        var (series, random, value) = (new Series(), new Random(1), 0.0);
        for (var frame = 0; frame < 100_000; frame++)
        {
            series.Add(value = (0.95 * value) + Normal.Sample(random, 0, 1));
        }

        Assert.Equal(1, series.Correlated().HalfWidth / (1.96 / (1 - 0.95) / Math.Sqrt(100_000)), 0.2);
    }

    private static void AssertHeld(ReceiverSummary[] runs, double longRunDb)
    {
        Assert.InRange(runs.Count(run => Math.Abs(run.PsnrDb!.Value - longRunDb) <= run.PsnrCi95Db), 0.9 * Seeds, Seeds);

        // An interval can hold anything by being wide.
        var deviation = Math.Sqrt(runs.Average(run => Math.Pow(run.PsnrDb!.Value - longRunDb, 2)));
        Assert.InRange(runs.Average(run => run.PsnrCi95Db!.Value), 0, 2.5 * 1.96 * deviation);
    }

    private static RunDescription Link(string settings, bool isStill) =>
        (RunSetup.Of(Defaults.With(settings)) with { Input = new InputKind(isStill, BlankDb) }).Description;

    private static ReceiverSummary[] Summaries(RunDescription link, Func<int, IEnumerable<FrameScore>> run) =>
        [.. Enumerable.Range(0, Seeds).Select(seed => RunResult.Of(link, [.. run(seed)], TimeSpan.FromSeconds(1)).Summary.Joint)];

    private static FrameScore Score(int frame, double cleanDb, bool hasFailed) =>
        new(
            frame,
            new SentFrame(cleanDb, 1000, 100, 10_000),
            new ReceiverScore
            {
                IsShown = !hasFailed,
                Fidelity = new Fidelity(hasFailed ? BlankDb : cleanDb, 1),
                Errors = new ErrorCounts(8000, hasFailed ? 4000 : 0, 10, hasFailed ? 10 : 0, 0),
                WordsByIterations = [0, 10],
                FailedWords = 0,
                Passes = 0,
                DiscardedPasses = 0,
                Rounds = 0,
                Messages = 1,
                MessageBytes = 0,
                DecodeMs = 0,
                PsnrDbByIteration = [],
            },
            null,
            "00"
        )
        {
            Timing = new FrameTiming(0, [], [], [], 0, 0, LinkCounts.None with { Packets = 32 }, null),
        };
}
