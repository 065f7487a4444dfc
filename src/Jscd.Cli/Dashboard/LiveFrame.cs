using Jscd.Imaging;

namespace Jscd.Cli.Dashboard;

/// <summary>A frame as it leaves the Meter.</summary>
/// <param name="Frame">Its number in the stream.</param>
/// <param name="Status">delivered, late or dropped.</param>
/// <param name="Sent">The original. A receiver of real packets may have none, and then no PSNR.</param>
/// <param name="Joint">What the joint receiver's viewer sees.</param>
/// <param name="Separate">Null when the run has no baseline.</param>
/// <param name="JointPsnrDb">Of the joint picture.</param>
/// <param name="SeparatePsnrDb">Of the separate picture.</param>
/// <param name="LatencyMs">Null when the frame was not shown.</param>
/// <param name="Rounds">The verdicts given for it.</param>
/// <param name="EsN0Db">What it met, with its fading. Null on a channel with no noise, and if it was not sent.</param>
internal sealed record LiveFrame(
    int Frame,
    string Status,
    Picture? Sent,
    Picture Joint,
    Picture? Separate,
    double? JointPsnrDb,
    double? SeparatePsnrDb,
    double? LatencyMs,
    int Rounds,
    double? EsN0Db = null
);
