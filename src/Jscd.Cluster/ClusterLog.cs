using Serilog;

namespace Jscd.Clusters;

/// <summary>The cluster's own lines in the log.</summary>
internal static class ClusterLog
{
    private static ILogger Logger => Log.ForContext("Stage", "cluster");

    public static void Warn(string line) => Logger.Warning("{Line:l}", line);

    public static void Debug(Exception? cause, string line) => Logger.Debug(cause, "{Line:l}", line);
}
