using Jscd.Actors;
using Jscd.Jpeg2000;
using Jscd.Scenarios.Timing;
using Jscd.Schemes;

namespace Jscd.Scenarios.Schemes;

/// <summary>Makes one scheme from a scenario's keys.</summary>
internal interface ISchemeSetup
{
    /// <summary>The one place where a scheme is registered.</summary>
    static IReadOnlyList<ISchemeSetup> All { get; } = [new LdpcSetup(), new UlpSetup(), new ChaseSetup(), new VlcSetup(), new PlainSetup()];

    /// <summary>The value of <c>scheme</c>, and the block of its own keys.</summary>
    string Name { get; }

    /// <summary>Their defaults and meanings are in hocon/reference.conf, with those of all other keys.</summary>
    IReadOnlyList<ScenarioKey> OwnKeys { get; }

    /// <summary>Links, as keys with their values, that between them do each kind of its work. A calibration times them.</summary>
    string[] TypicalRuns { get; }

    /// <summary>Such a scheme takes only the channels that lose packets.</summary>
    bool MakesPackets => false;

    /// <summary>Only such frames can be concealed.</summary>
    bool SendsJpeg2000 => true;

    /// <summary>Whether it can run with <c>feedback.detector = ideal</c>.</summary>
    bool HasIdealDetector => false;

    /// <summary>Whether its packetizer is an <see cref="IRetransmitter"/> whose decoder can ask for more. Any packet can be sent again.</summary>
    bool CanRetransmit => MakesPackets;

    static ISchemeSetup Of(Scenario scenario) => All.Single(setup => setup.Name == scenario.Get(Keys.Scheme));

    static Jpeg2000Options SourceOptionsOf(Scenario scenario) =>
        new()
        {
            BitsPerPixel = scenario.Get(Keys.BitsPerPixel),
            CodeblockSize = scenario.Get(Keys.Codeblock),
            Layers = scenario.Get(Keys.Layers),
            Levels = scenario.Get(Keys.Levels),
            Progression = scenario.Get(Keys.Progression),
            PrecinctSize = scenario.Get(Keys.Precinct),
            StartOfPacketMarkers = scenario.Get(Keys.Markers),
            EndOfHeaderMarkers = scenario.Get(Keys.Markers),
            TerminatesPasses = scenario.Get(SourceKeys.Resilience),
        };

    /// <summary>Null if it can use a model of pictures under a scenario.</summary>
    string? WhyNot(PictureModel model, Scenario scenario) => $"the {Name} scheme has no model of pictures; leave feedback.model none";

    /// <summary>Its own default for one of <see cref="Keys.FollowingScheme"/>, or null.</summary>
    string? DefaultOf(ScenarioKey key) => null;

    IScheme Create(Scenario scenario, ScenarioFiles files);

    /// <summary>How the virtual clock prices its work, for a receiver with or without feedback.</summary>
    Tariff[] Tariffs(Scenario scenario, ScenarioFiles files, bool hasFeedback);

    /// <summary>Its main settings, in a few words.</summary>
    string Describe(Scenario scenario);
}
