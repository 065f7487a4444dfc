namespace Jscd.Actors;

/// <summary>A stage threw, which ends the run. The inner exception is what it threw.</summary>
public sealed class StageFailedException : Exception
{
    internal StageFailedException(string stage, int frame, Exception cause)
        : base($"the {stage} failed on frame {frame}: {cause.Message}", cause) { }
}
