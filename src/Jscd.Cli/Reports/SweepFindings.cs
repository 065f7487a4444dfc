using Jscd.Actors;
using Jscd.Channels;
using Jscd.Cli.Output;
using Jscd.Scenarios;
using Jscd.Scenarios.Schemes;
using Jscd.Schemes;
using Jscd.Schemes.Ldpc;
using Jscd.Schemes.Ldpc.Feedback;
using Jscd.Studies.Results;
using Jscd.Studies.Sweeps;
using static Jscd.Studies.Results.Figures;

namespace Jscd.Cli.Reports;

/// <summary>What a sweep shows: its curves, its points, and any table of weights that it has found.</summary>
internal static class SweepFindings
{
    private const string WeightsFile = "weights.conf";

    public static string[] OptionalFiles =>
        [$"{SweepCharts.GainChart}.svg", $"{SweepCharts.SymbolsChart}.svg", $"{ProtectionChart.Name}.svg", WeightsFile];

    public static Findings Of(SweepAxis[] axes, PointResult[] points)
    {
        List<Section> sections =
        [
            new("Curves")
            {
                Text = "A triangle is the upper bound of a point with no errors.",
                Charts = [.. new SweepCharts(axes, points).All()],
            },
            new("Points") { Table = Table(axes, points) },
        ];
        if (KodakCurves.AreShown(axes, points))
        {
            sections.Add(new Section("Beside the published PSNR, in dB") { Text = KodakCurves.Credit, Table = Published(axes, points) });
        }

        if (IsWeightStudy(axes, points))
        {
            sections.Add(BestWeights(points));
        }

        string title = $"A sweep of {string.Join(" and ", axes.Select(axis => axis.Key))}";
        return new Findings(title, ["Intervals are 95%. That of the gain is paired, frame by frame."], [.. Notes(axes, points)], sections);
    }

    private static IEnumerable<Note> Notes(SweepAxis[] axes, PointResult[] points)
    {
        ChannelSettings[] channels = [.. points.Select(point => point.Run.Description.Channel)];
        if (channels.Any(channel => channel.Fades || channel.Modulation.Bits > 1))
        {
            yield return $"The channel is {string.Join("; ", channels.Select(ChannelText.Name).Distinct())}.";
        }

        IEnumerable<Note> fadingNotes = points.Select(point => ChannelText.Notes(point.Run)).FirstOrDefault(notes => notes.Any()) ?? [];
        foreach (Note note in fadingNotes.Concat(points.SelectMany(point => RunText.SetNotes(point.Run)).Distinct()))
        {
            yield return note;
        }

        foreach (string caveat in points.Select(point => point.Run.Description.Choice?.Caveat).OfType<string>().Distinct())
        {
            yield return Note.Warning(caveat);
        }

        if (KodakCurves.AreWanted(points) && KodakCurves.Obstacle(axes, points) is { } obstacle)
        {
            yield return Note.Warning($"The published curves are left out, since they need {obstacle}.");
        }

        if (points.Any(point => point.Summary.Feedback.IsBound))
        {
            yield return Note.Warning(
                "Points marked as a bound have the ideal detector, which saw what was sent. No receiver can do that."
            );
        }

        if (points.Any(point => point.Summary.Frames.Delivered < point.Summary.Frames.Sent))
        {
            yield return "Some frames were late or dropped. Each is scored as mid-grey, or in a clip as the picture before it.";
        }

        if (points.Any(point => point.Point.Scenario.Get(Keys.Headers) == HeaderMode.Ideal))
        {
            yield return Note.Warning("Where source.headers is ideal, the headers bypassed the channel. No real link does that.");
        }

        if (points.Any(point => point.Summary.Joint.ExactFrames + (point.Summary.Separate?.ExactFrames ?? 0) > 0))
        {
            yield return RunText.CapNote;
        }

        if (
            points.Count(point => point.StoppedBy != StopReason.Interrupted)
            < axes.Aggregate(1, (count, axis) => count * axis.Values.Length)
        )
        {
            yield return Note.Warning("The sweep was interrupted, so points are missing or short of frames. The same command finishes it.");
        }
    }

    private static TextTable Table(SweepAxis[] axes, PointResult[] points)
    {
        var table = new TableBuilder<PointResult>(points);
        Array.ForEach(axes, axis => table.Label(axis.Key, point => point.Point.ValueOf(axis)));
        string UnlessVaried(ScenarioKey key, double value) => axes.Any(axis => axis.Key == key.Name) ? Missing : Fixed(value);
        static string BoundMark(PointResult point) => point.Summary.Feedback.IsBound ? " (bound)" : "";
        static string Again(PointResult point, ReceiverSummary? receiver) =>
            point.Run.Description.Timing.Retransmit.Rounds > 0 ? Fixed(100 * receiver?.Retransmitted, 1) : Missing;
        return table
            .ColumnIfAny("Eb/N0, dB", point => UnlessVaried(Keys.EbN0Db, point.Summary.Channel.EbN0Db))
            .ColumnIfAny("Es/N0, dB", point => UnlessVaried(Keys.EsN0Db, point.Summary.Channel.EsN0Db))
            .ColumnIfAny("Mode", point => point.Run.Description.Choice?.Mode.ToString() ?? Missing)
            .Column("Uses", point => Fixed(point.Summary.Channel.UsesPerFrame, 0))
            .Column("Frames", point => point.Summary.Frames.Sent)
            .ColumnIfAny("Late", point => point.Summary.Frames.Late == 0 ? Missing : $"{point.Summary.Frames.Late}")
            .ColumnIfAny("Dropped", point => point.Summary.Frames.Dropped == 0 ? Missing : $"{point.Summary.Frames.Dropped}")
            .ColumnIfAny("Separate, dB", point => WithInterval(point.Summary.Separate?.PsnrDb, point.Summary.Separate?.PsnrCi95Db))
            .Column("Joint, dB", point => WithInterval(point.Summary.Joint.PsnrDb, point.Summary.Joint.PsnrCi95Db) + BoundMark(point))
            .ColumnIfAny("Gain, dB", point => WithInterval(point.Summary.Gain?.PsnrDb, point.Summary.Gain?.PsnrCi95Db))
            .ColumnIfAny("Separate pooled", point => Fixed(point.Summary.Separate?.PooledPsnrDb))
            .Column("Joint pooled", point => Fixed(point.Summary.Joint.PooledPsnrDb))
            .Column("Joint 5%", point => Fixed(point.Summary.Joint.PsnrP5Db))
            .ColumnIfAny("At capacity, dB", point => Fixed(point.CapacityBoundPsnrDb))
            .ColumnIfAny("Separate BER", point => Rate(point.Summary.Separate?.Ber, point.Summary.Separate?.BerCi95))
            .Column("Joint BER", point => Rate(point.Summary.Joint.Ber, point.Summary.Joint.BerCi95))
            .ColumnIfAny("Separate again, %", point => Again(point, point.Summary.Separate))
            .ColumnIfAny("Joint again, %", point => Again(point, point.Summary.Joint))
            .ColumnIfAny("Separate median ms", point => Fixed(point.Summary.Separate?.LatencyMs.P50, 1))
            .ColumnIfAny("Joint median ms", point => Fixed(point.Summary.LatencyMs.P50, 1))
            .Build();
    }

    private static TextTable Published(SweepAxis[] axes, PointResult[] points)
    {
        var table = new TableBuilder<PointResult>(points);
        Array.ForEach(axes, axis => table.Label(axis.Key, point => point.Point.ValueOf(axis)));
        table.ColumnIfAny("Separate", point => Fixed(point.Summary.Separate?.PsnrDb));
        table.Column(RunText.JointName(points.Any(point => point.Summary.Feedback.IsBound)), point => Fixed(point.Summary.Joint.PsnrDb));
        return KodakCurves.AddColumns(table).Build();
    }

    // The adaptive rule's weight and the channel's quality are all that varies.
    private static bool IsWeightStudy(SweepAxis[] axes, PointResult[] points) =>
        axes.Any(axis => axis.Key == Keys.Weight.Name)
        && axes.All(axis => axis.Key == Keys.Weight.Name || SweepCharts.IsChannelQuality(axis) || axis.Values.Length == 1)
        && points.All(point => point.Point.Scenario.Get(Keys.Rule) == FeedbackRule.Adaptive);

    // Of weights that tie, the one with the fewest iterations wins.
    private static Section BestWeights(PointResult[] points)
    {
        IEnumerable<(double, double)> entries =
            from point in points
            group point by point.Summary.Channel.EbN0Db into rivals
            orderby rivals.Key
            let best = rivals.MaxBy(point => (point.Summary.Joint.PsnrDb, -point.Summary.Joint.Iterations))
            select (rivals.Key, LdpcSetup.WeightOf(best.Point.Scenario, best.Run.Description.Channel));
        var weights = new WeightTable([.. entries]);
        return new Section($"The best weight at each Eb/N0, saved as {WeightsFile}")
        {
            Table = new TableBuilder<(double EbN0Db, double Weight)>(weights.Entries)
                .Label("Eb/N0, dB", entry => Fixed(entry.EbN0Db))
                .Column("Weight", entry => entry.Weight)
                .Build(),
            File = (WeightsFile, $"jscd.feedback {{\n  rule = adaptive\n  weight = auto\n  weight-table = \"{weights}\"\n}}\n"),
        };
    }
}
