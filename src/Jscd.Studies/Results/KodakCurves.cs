using Jscd.Actors;
using Jscd.Channels;
using Jscd.Scenarios;
using Jscd.Studies.Sweeps;

namespace Jscd.Studies.Results;

/// <summary>Others' mean PSNR on the Kodak set over awgn, at a bandwidth ratio of 1/16, for <c>sweep.published = kodak</c>.</summary>
internal static class KodakCurves
{
    public const string Credit =
        "DeepJSCC and WITT are read off a plot in KeYang8/WITT, to about 0.05 dB. BPG and OpenJPEG are interpolated from the "
        + "rate-distortion tables of tensorflow/compression, and assume a perfect code at Shannon's capacity.";

    // One symbol for every 16 samples, and three samples a pixel.
    private const double UsesPerPixel = 3.0 / 16;

    // Of the 24 pictures' samples in order, so that their files may have any names and format.
    private const string SetHash = "cc575f2adaab97525222f69b697eaf85b29c1e490de5f8a710b9a721ee315c23";

    private static readonly double[] EsN0Db = [1, 4, 7, 10, 13];

    private static readonly (string Name, double[] PsnrDb)[] Published =
    [
        ("DeepJSCC", [28.15, 29.49, 30.44, 31.52, 32.09]),
        ("WITT", [29.66, 31.31, 32.63, 33.60, 34.29]),
        ("BPG at capacity", [29.82, 31.53, 33.15, 34.65, 36.00]),
        ("OpenJPEG at capacity", [28.40, 30.01, 31.55, 32.94, 34.18]),
    ];

    public static bool AreWanted(PointResult[] points) => points.All(point => point.Point.Scenario.Get(Keys.Published) == "kodak");

    public static bool AreShown(SweepAxis[] axes, PointResult[] points) => AreWanted(points) && Obstacle(axes, points) is null;

    /// <summary>What the curves need and the sweep lacks, or null. Beside another experiment they would mislead.</summary>
    public static string? Obstacle(SweepAxis[] axes, PointResult[] points) =>
        SweepCharts.Across(axes).Key != Keys.EsN0Db.Name
            ? "a sweep of channel.esn0-db"
            : points.Select(ObstacleAt).FirstOrDefault(obstacle => obstacle is not null);

    public static IEnumerable<Curve> Curves(int firstColour) =>
        Published.Select(
            (curve, place) => new Curve(curve.Name, [.. EsN0Db.Zip(curve.PsnrDb, (x, y) => new Mark(x, y))], firstColour + place)
        );

    /// <summary>Adds a column for each curve, which is filled at the SNRs that were published.</summary>
    public static TableBuilder<PointResult> AddColumns(TableBuilder<PointResult> table) =>
        Published.Aggregate(table, (sofar, curve) =>
            sofar.Column(curve.Name, point =>
                Array.IndexOf(EsN0Db, point.Summary.Channel.EsN0Db) is >= 0 and var at ? Figures.Fixed(curve.PsnrDb[at]) : Figures.Missing
            )
        );

    private static string? ObstacleAt(PointResult point)
    {
        Scenario scenario = point.Point.Scenario;
        if (scenario.Get(Keys.ChannelModel) != ChannelModel.Awgn || scenario.Get(Keys.ChannelSchedule) != Keys.NoFile)
        {
            return "a steady awgn channel";
        }

        if (scenario.Get(Keys.UsesPerPixel) != UsesPerPixel || scenario.Get(Keys.RetransmitRounds) > 0)
        {
            return "a bandwidth ratio of 1/16, which is channel.uses-per-pixel = 0.1875 with no retransmissions";
        }

        if (!point.InputHash.StartsWith(SetHash, StringComparison.Ordinal) || point.Run.Description.Input.Names is not { } names)
        {
            return "the 24 pictures of the Kodak set, as a folder given to --input";
        }

        return point.Summary.Frames.Sent % names.Length == 0 ? null : "each picture sent equally often";
    }
}
