using Akka.Actor;
using Jscd.Clusters.Hosting;
using Jscd.Clusters.Membership;
using Jscd.Clusters.Messages;

namespace Jscd.Clusters.Chains;

/// <summary>The time of the run's own process, as another node knows it. It is right to within half a round trip.</summary>
/// <remarks>As in NTP, a new reading replaces the old one only if it is surer than drift has left that.</remarks>
internal sealed class RunsClock(Incarnation node, Address run)
{
    private const int Questions = 8;
    private const double MostDrift = 1e-4;

    private static readonly TimeSpan AnswerTime = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(5);

    private volatile Reading _best = new(0, double.PositiveInfinity, 0);

    public double NowMs => Monotonic.NowMs + _best.OffsetMs;

    /// <summary>Completes once it has a reading, and goes on taking them until it is stopped.</summary>
    public async Task FollowAsync(CancellationToken stop)
    {
        while (double.IsInfinity(_best.ErrorMs))
        {
            await ReadAsync(stop).ConfigureAwait(false);
        }

        _ = KeepUpAsync(stop);
    }

    // Being stopped is the only way that it ends.
    private async Task KeepUpAsync(CancellationToken stop)
    {
        using var ticks = new PeriodicTimer(Interval);
        while (await ticks.WaitForNextTickAsync(stop).ConfigureAwait(false))
        {
            await ReadAsync(stop).ConfigureAwait(false);
        }
    }

    private async Task ReadAsync(CancellationToken stop)
    {
        ActorSelection host = node.System.ActorSelection(HostActor.PathOn(run));
        for (int question = 0; question < Questions; question++)
        {
            double askedMs = Monotonic.NowMs;
            try
            {
                NodeTime time = await host.Ask<NodeTime>(new TimeQuery(), AnswerTime, stop).ConfigureAwait(false);
                double errorMs = (Monotonic.NowMs - askedMs) / 2;
                if (errorMs < _best.ErrorMs + (MostDrift * (askedMs - _best.AtMs)))
                {
                    _best = new Reading(time.MonotonicMs - askedMs - errorMs, errorMs, askedMs);
                }
            }
            catch (AskTimeoutException)
            {
                return;
            }
        }
    }

    private sealed record Reading(double OffsetMs, double ErrorMs, double AtMs);
}
