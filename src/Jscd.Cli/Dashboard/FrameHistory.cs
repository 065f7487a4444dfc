using System.Collections.Immutable;
using System.Text.Json.Serialization;

namespace Jscd.Cli.Dashboard;

/// <summary>A frame without its pictures.</summary>
internal sealed record FrameFigures(
    int Frame,
    string Status,
    double? JointPsnrDb,
    double? SeparatePsnrDb,
    double? LatencyMs,
    int Rounds,
    [property: JsonPropertyName("esn0_db")] double? EsN0Db
)
{
    public static FrameFigures Of(LiveFrame frame) =>
        new(frame.Frame, frame.Status, frame.JointPsnrDb, frame.SeparatePsnrDb, frame.LatencyMs, frame.Rounds, frame.EsN0Db);
}

/// <summary>The frames so far, in bounded memory. It is immutable, so the stream shares no lock with those who read it.</summary>
internal sealed record FrameHistory(
    LiveFrame? Latest,
    ImmutableList<FrameFigures> Recent,
    ImmutableDictionary<string, long> CountByStatus,
    long Rounds
)
{
    public const int MostRecent = 120;

    public static FrameHistory Empty { get; } = new(null, [], [], 0);

    public long Count(string status) => CountByStatus.GetValueOrDefault(status);

    public FrameHistory With(LiveFrame frame) =>
        new(
            frame,
            (Recent.Count < MostRecent ? Recent : Recent.RemoveAt(0)).Add(FrameFigures.Of(frame)),
            CountByStatus.SetItem(frame.Status, Count(frame.Status) + 1),
            Rounds + frame.Rounds
        );
}
