using Jscd.Actors;
using Jscd.Channels;
using Jscd.Channels.Link;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Scenarios.Input;
using Jscd.Scenarios.Modes;
using Jscd.Scenarios.Schemes;
using Jscd.Scenarios.Timing;
using Jscd.Schemes;
using Jscd.Schemes.Common;
using Jscd.Schemes.Ldpc;
using Jscd.Schemes.Messages;

namespace Jscd.Scenarios;

/// <summary>What the meter knows of a stream's pictures.</summary>
/// <param name="IsStill">Whether they are one picture, repeated.</param>
/// <param name="BlankPsnrDb">That of mid-grey against the first, which is about the worst that a frame can score.</param>
internal sealed record InputKind(bool IsStill, double? BlankPsnrDb)
{
    public static InputKind Unknown { get; } = new(IsStill: false, null);

    /// <summary>Set for a set of stills, which are sent in this order, round and round.</summary>
    public string[]? Names { get; init; }

    /// <summary>Whether each picture stands alone.</summary>
    public bool AreTrials => IsStill || Names is not null;

    public static InputKind Of(Picture first, bool isStill) => new(isStill, PictureQuality.PsnrDb(first, Picture.MidGrey(first.Format)));
}

/// <summary>What a result needs to know of its link. Unlike a <see cref="RunSetup"/>, it holds no decoder's memory.</summary>
internal sealed record RunDescription(
    Scenario Scenario,
    ChannelSettings Channel,
    TimingSettings Timing,
    double CodeRate,
    bool WordsFailTogether
)
{
    /// <summary>Whether the joint receiver sees what was sent.</summary>
    public bool IsBound { get; } = Scenario.Get(Keys.Detector) == Detector.Ideal && Scenario.Get(Keys.Rule) != FeedbackRule.None;

    /// <summary>Whether every frame is the input's own codestream, and so is scored against that codestream's clean picture.</summary>
    public bool SendsInputAsItIs { get; init; }

    public InputKind Input { get; init; } = InputKind.Unknown;

    /// <inheritdoc cref="RunSetup.Choice"/>
    public ModeChoice? Choice { get; init; }

    /// <summary>Whether anything ties one frame's score to the next's.</summary>
    public bool ScoresAreCorrelated =>
        !Input.AreTrials || Timing.FramesInteract || Channel.Bursts is not null || Channel.FadeMs is not null || IsScheduled;

    private bool IsScheduled => Scenario.Get(Keys.ChannelSchedule) != Keys.NoFile;
}

/// <summary>The scheme, the channel and the timing that a scenario asks for.</summary>
internal sealed record RunSetup(
    Scenario Scenario,
    ScenarioFiles Files,
    IScheme Scheme,
    ChannelSettings Channel,
    TimingSettings Timing,
    ChannelSchedule? Schedule
)
{
    public Receiver[] Receivers => Scenario.Get(Keys.Compare) ? [Receiver.Joint, Receiver.Separate] : [Receiver.Joint];

    public RunDescription Description =>
        new(Scenario, Channel, Timing, Scheme.CodeRate, Scheme.WordsFailTogether)
        {
            SendsInputAsItIs = Given is not null,
            Input = Input,
            Choice = Choice,
        };

    public InputKind Input { get; init; } = InputKind.Unknown;

    /// <summary>Set where nr-auto chose the scenario's code and modulation.</summary>
    public ModeChoice? Choice { get; init; }

    /// <summary>Whether the channel must see every frame in turn. Bursts can be worked out for any frame only where all are alike.</summary>
    public bool ChannelHasState => Timing.Link.HasBottleneck || (Channel.Bursts is not null && (Schedule is not null || !FramesAreAlike));

    /// <summary>If not, frames may be sent in any order, and anywhere.</summary>
    public bool NeedsFramesInTurn => Timing.FramesInteract || ChannelHasState;

    /// <summary>The real clock would take the time that this saves off the latency.</summary>
    public bool EncodesRepeatsOnce => Scenario.Get(Keys.EncodeOnce) && Timing.Clock == ClockKind.Virtual;

    /// <summary>The input's own codestream, where that is sent for every frame and nothing is encoded.</summary>
    public SourceStream? Given { get; init; }

    public IChannel Noise { get; init; } = Channel.Create();

    public int FramesInFlight => Timing.FramesInFlight;

    /// <summary>The most that any one stage can have at once.</summary>
    public int RequestsInFlight => FramesInFlight * Receivers.Length;

    /// <summary>For packets that have their RTP headers already.</summary>
    public LinkSettings LinkOfDatagrams => Timing.Link with { OverheadBytes = Scenario.Get(Keys.OverheadBytes) };

    public bool Retransmits => Timing.Retransmit.Rounds > 0;

    private bool FramesAreAlike =>
        !Retransmits && Input.Names is null && (Input.IsStill || (ISchemeSetup.Of(Scenario) is UlpSetup && Timing.Sender is null));

    /// <param name="scenario">The keys.</param>
    /// <param name="files">A capture's own files, in place of those that the scenario names.</param>
    public static RunSetup Of(Scenario scenario, ScenarioFiles? files = null)
    {
        if (ModeChoice.Of(scenario) is { } choice)
        {
            return Of(choice.ApplyTo(scenario), files) with { Choice = choice };
        }

        ISchemeSetup setup = ISchemeSetup.Of(scenario);
        if (scenario.Get(Keys.Detector) == Detector.Ideal && !setup.HasIdealDetector)
        {
            throw new InvalidInputException($"the {setup.Name} scheme has no ideal detector; leave feedback.detector real");
        }

        if (scenario.Get(Keys.RetransmitRounds) > 0 && !setup.CanRetransmit)
        {
            throw new InvalidInputException($"the {setup.Name} scheme cannot ask for retransmissions; leave retransmit.rounds 0");
        }

        CheckResilience(scenario, setup);
        MemoryKeys.Check(scenario);
        files ??= new ScenarioFiles(scenario);
        IScheme scheme = setup.Create(scenario, files);
        ChannelSettings channel = ChannelSetup.Of(scenario, scheme.CodeRate, files);
        string path = scenario.Get(Keys.ChannelSchedule);
        ChannelSchedule? schedule = path == Keys.NoFile ? null : new ChannelSchedule(files.ReadText(Keys.ChannelSchedule), path);
        if (schedule is { ChangesEbN0: true } && channel.Loss is not null)
        {
            throw new InvalidInputException(
                $"{path}: the {scenario[Keys.ChannelModel.Name]} channel has no noise, so its schedule cannot set ebn0_db"
            );
        }

        if (schedule is { CountsLostPackets: true } && (schedule.ChangesLoss || channel.Model != ChannelModel.FixedLoss))
        {
            throw new InvalidInputException($"{path}: lost_packets needs channel.model = fixed-loss, and no loss column beside it");
        }

        if (schedule?.FirstCoding is { } coding)
        {
            Codings.Check(coding, scenario, path);
        }

        TimingSettings timing = TimingSettings.Of(scenario, files) with
        {
            DecodesInTurn = scheme.RecallsPictures || MemoryKeys.Conceals(scenario),
            Sender = SenderSettings.Of(scenario, schedule),
        };
        return new RunSetup(scenario, files, scheme, channel, timing, schedule);
    }

    public RunSetup For(InputFrames input) => For(input.Jpeg2000, input.Kind);

    public RunSetup For(Jpeg2000Input? codestream, InputKind input) => this with { Given = codestream?.StreamFor(this), Input = input };

    public ISourceEncoder CreateSourceEncoder(IScheme scheme) => Given is null ? scheme.CreateSourceEncoder() : new GivenSource(Given);

    public Medium CreateMedium() => new(Channel, Noise, Timing.Link);

    private static void CheckResilience(Scenario scenario, ISchemeSetup setup)
    {
        if (scenario.Get(SourceKeys.Resilience) || setup is PlainSetup)
        {
            return;
        }

        if (setup is not LdpcSetup)
        {
            throw new InvalidInputException($"source.resilience = off is only for the ldpc scheme and plain, not {setup.Name}");
        }

        if (scenario.Get(Keys.Rule) != FeedbackRule.None)
        {
            throw new InvalidInputException("source.resilience = off leaves no pass that can be checked, so it needs feedback.rule = none");
        }
    }
}
