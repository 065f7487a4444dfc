using Jscd.Actors.Measurement;
using Jscd.Scenarios;
using Jscd.Scenarios.Schemes;

namespace Jscd.Studies.Sweeps;

/// <summary>Picks the frames of a format-1 checkpoint that would score the same today. The others must be run again.</summary>
internal static class FirstFormatFrames
{
    /// <returns>Gives them by their numbers, and without their times, all of which the clock's corrections change.</returns>
    public static Func<IEnumerable<SavedFrame>, Dictionary<int, SavedFrame>> StillTrueFor(RunSetup setup)
    {
        bool sendsPackets = ISchemeSetup.Of(setup.Scenario).MakesPackets;
        if (IsLinkCorrected(setup, sendsPackets))
        {
            return _ => [];
        }

        return frames =>
            frames
                .Where(frame => ScoresTheSame(frame.Score.Joint, sendsPackets) && ScoresTheSame(frame.Score.Separate, sendsPackets))
                .ToDictionary(frame => frame.Score.Frame, frame => frame with { Score = frame.Score.WithoutTimes() });
    }

    private static bool IsLinkCorrected(RunSetup setup, bool sendsPackets)
    {
        bool losesPackets = setup.Channel.Loss is not null || setup.Schedule is { ChangesLoss: true };
        bool losesOthers = setup.Timing.Link.Duplicate > 0 || (!sendsPackets && setup.Timing.Link.Interleaves);
        return setup.Timing.FramesInteract || setup.Channel.Bursts is not null || (losesPackets && losesOthers);
    }

    // A lost frame has another stand-in, and a damaged matrix may have hidden passes that are now counted.
    private static bool ScoresTheSame(ReceiverScore? score, bool sendsPackets) =>
        score is null || (score.IsShown && (!sendsPackets || score.Errors?.WordErrors == 0));
}
