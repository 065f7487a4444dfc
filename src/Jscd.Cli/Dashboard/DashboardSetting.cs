namespace Jscd.Cli.Dashboard;

/// <summary>What the page says of a run, and where its sliders start.</summary>
/// <param name="Subject">The input's file name, which may hold any text.</param>
/// <param name="Lines">A few lines that describe the link.</param>
/// <param name="JointName">The joint receiver's label.</param>
/// <param name="EbN0Db">Null when the channel has no noise, which disables its slider.</param>
/// <param name="Loss">A probability.</param>
/// <param name="MaxLoss">The most loss that the channel can be given.</param>
/// <param name="FeedbackDelayMs">One way.</param>
/// <param name="DeadlineMs">Null when there is none.</param>
internal sealed record DashboardSetting(
    string Subject,
    string[] Lines,
    string JointName,
    double? EbN0Db,
    double Loss,
    double MaxLoss,
    double FeedbackDelayMs,
    double? DeadlineMs
)
{
    /// <summary>A receiver of real packets has no link to steer.</summary>
    public bool HasSliders { get; init; } = true;

    /// <summary>Set for a relay, which has packets to show in place of frames.</summary>
    public RelayView? Relay { get; init; }
}

/// <param name="DelayMs">Where the slider for the link's delay starts.</param>
/// <param name="Counts">Of the forward direction, as they go on.</param>
internal sealed record RelayView(double DelayMs, Actors.Relaying.LegCounts Counts);
