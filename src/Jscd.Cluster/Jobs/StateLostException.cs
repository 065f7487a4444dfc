namespace Jscd.Clusters.Jobs;

/// <summary>A node that kept state from job to job is lost, so the work must begin again.</summary>
internal sealed class StateLostException(string node) : Exception($"{node} is lost");
