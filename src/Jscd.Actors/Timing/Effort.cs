namespace Jscd.Actors.Timing;

/// <summary>A finished frame's time, parted into the stages' work, the waiting for them, and the link.</summary>
/// <param name="WorkMs">At each of <see cref="Stages"/>. Null where the frame never came.</param>
/// <param name="QueuedMs">Waiting for a stage or a core, after it was let in.</param>
/// <param name="LinkMs">The rest: delays, the link's own queue, and waiting for packets.</param>
internal sealed record Effort(double?[] WorkMs, double QueuedMs, double LinkMs)
{
    /// <summary>The decoders are last.</summary>
    public static string[] Stages { get; } =
    [Places.Encoder, Places.Packetizer, Places.Channel, Places.ChannelDecoder, Places.SourceDecoder];

    public static Effort Of(Journey journey)
    {
        Step[] steps = journey.Steps;
        double?[] workMs = new double?[Stages.Length];
        double queuedMs = 0;
        foreach (Step step in steps)
        {
            if (Array.IndexOf(Stages, step.Place) is >= 0 and var stage)
            {
                workMs[stage] = (workMs[stage] ?? 0) + step.WorkMs;
                queuedMs += step.Place == Places.Channel ? 0 : step.WaitingMs;
            }
        }

        // A frame's wait for its turn in the receiver is no step of its own.
        if (Array.FindIndex(steps, step => step.Place == Places.ChannelDecoder) is > 0 and var first)
        {
            queuedMs += Math.Max(0, steps[first].ReadyMs - steps[..first].Max(step => step.EndMs));
        }

        double restMs = journey.AtMs - journey.LetInMs() - queuedMs - workMs.Sum(ms => ms ?? 0);
        return new Effort(workMs, queuedMs, Math.Max(0, restMs));
    }
}
