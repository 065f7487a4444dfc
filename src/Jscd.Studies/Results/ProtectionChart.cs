using Jscd.Actors;
using Jscd.Scenarios;
using Jscd.Scenarios.Schemes;
using Jscd.Studies.Sweeps;

namespace Jscd.Studies.Results;

/// <summary>PSNR against the round trip for each way of protecting packets, from a sweep over scheme, rounds and delay.</summary>
internal static class ProtectionChart
{
    public const string Name = "protection";

    /// <returns>Null unless the sweep varies just those, with and without parity and retransmission.</returns>
    public static Chart? Of(SweepAxis[] axes, PointResult[] points)
    {
        string[] varied = [.. axes.Where(axis => axis.Values.Length > 1).Select(axis => axis.Key).Order(StringComparer.Ordinal)];
        if (
            !varied.SequenceEqual([Keys.LinkDelay.Name, Keys.RetransmitRounds.Name, Keys.Scheme.Name])
            || points.DistinctBy(point => point.Run.Description.Timing.Retransmit.Rounds).Count() != 2
            || !points.All(point => ISchemeSetup.Of(point.Run.Description.Scenario).MakesPackets)
        )
        {
            return null;
        }

        Mark[] Marks(bool hasParity, bool resends, Func<RunSummary, ReceiverSummary?> receiver) =>
            [
                .. from point in points
                let timing = point.Run.Description.Timing
                let psnrDb = receiver(point.Summary)?.PsnrDb
                where
                    ISchemeSetup.Of(point.Run.Description.Scenario) is UlpSetup == hasParity
                    && timing.Retransmit.Rounds > 0 == resends
                    && psnrDb is not null
                orderby timing.Link.DelayMs
                select new Mark(timing.Link.DelayMs + timing.Retransmit.DelayMs, psnrDb.Value),
            ];
        Curve[] curves =
        [
            new("no protection", Marks(hasParity: false, resends: false, summary => summary.Joint), Curve.Black, IsDashed: true),
            new("retransmission", Marks(hasParity: false, resends: true, summary => summary.Joint), 1),
            new("parity", Marks(hasParity: true, resends: false, summary => summary.Separate), 0, IsDashed: true),
            new("parity, joint", Marks(hasParity: true, resends: false, summary => summary.Joint), 0),
            new("both, joint", Marks(hasParity: true, resends: true, summary => summary.Joint), 2),
        ];
        return new Chart("Mean PSNR by protection", "Round trip (ms)", "PSNR (dB)", curves);
    }
}
