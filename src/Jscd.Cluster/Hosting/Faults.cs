namespace Jscd.Clusters.Hosting;

internal static class Faults
{
    /// <summary>Akka wraps the error of a task that had already failed when it first looked, and no other.</summary>
    public static Exception CauseOf(Exception error) => error is AggregateException { InnerException: { } inner } ? CauseOf(inner) : error;
}
