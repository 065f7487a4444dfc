using Jscd.Actors.Scenarios.Schemes;
using Jscd.Channels;
using Jscd.Core;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Scenarios;

/// <summary>What a result needs to know of its link. Unlike a <see cref="LinkSetup"/>, it holds no decoder's memory.</summary>
internal sealed record LinkDescription(Scenario Scenario, ChannelSettings Channel, double CodeRate, bool WordsFailTogether);

/// <summary>The scheme and the channel that a scenario asks for.</summary>
internal sealed record LinkSetup(Scenario Scenario, LinkFiles Files, IScheme Scheme, ChannelSettings Channel)
{
    public Receiver[] Receivers => Scenario.Get(Keys.Compare) ? [Receiver.Joint, Receiver.Separate] : [Receiver.Joint];

    public LinkDescription Description => new(Scenario, Channel, Scheme.CodeRate, Scheme.WordsFailTogether);

    public IChannel Noise { get; init; } = Channel.Create();

    public int FramesInFlight => Scenario.Get(Keys.FramesInFlight);

    /// <param name="scenario">The keys.</param>
    /// <param name="files">A capture's own files, in place of those that the scenario names.</param>
    public static LinkSetup Of(Scenario scenario, LinkFiles? files = null)
    {
        ISchemeSetup setup = ISchemeSetup.Of(scenario);
        if (scenario.Get(Keys.Detector) == Detector.Ideal && !setup.HasIdealDetector)
        {
            throw new InvalidInputException($"the {setup.Name} scheme has no ideal detector; leave feedback.detector real");
        }

        files ??= new LinkFiles(scenario);
        IScheme scheme = setup.Create(scenario, files);
        return new LinkSetup(scenario, files, scheme, ChannelSetup.Of(scenario, scheme.CodeRate, files));
    }

    public Medium CreateMedium() => new(Channel, Noise, Scenario.Get(Keys.LinkPacketBytes));
}
