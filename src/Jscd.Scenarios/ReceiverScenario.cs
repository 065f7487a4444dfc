using Jscd.Actors;
using Jscd.Channels.Link;
using Jscd.Channels.Loss;
using Jscd.Imaging;
using Jscd.Imaging.Video;
using Jscd.Rtp.Receiving;
using Jscd.Scenarios.Schemes;
using Jscd.Scenarios.Timing;
using Jscd.Schemes;

namespace Jscd.Scenarios;

/// <summary>What a scenario means to a receiver of real packets. The stream says what was sent, and the link is whatever it is.</summary>
internal static class ReceiverScenario
{
    // A capture has all its packets already, so waiting longer costs no picture.
    private const double CaptureWaitMs = 200;

    private static readonly ScenarioKey[] SendersOwn =
    [
        Keys.Headers,
        Keys.Loss,
        Keys.ChannelSchedule,
        Keys.UsesPerPixel,
        Keys.LinkPacketBytes,
        Keys.Detector,
        SourceKeys.Resilience,
        UlpKeys.Parity,
        UlpKeys.PacketBytes,
        UlpKeys.Matrices,
        UlpKeys.DesignLoss,
        RtpKeys.Adapt,
        RtpKeys.SenderRate,
        ClusterKeys.Nodes,
        ClusterKeys.Seeds,
        .. RadioKeys.All,
    ];

    /// <summary>What the command starts from, in place of reference.conf's.</summary>
    public static Scenario Defaults { get; } = Scenario.Default.With(Keys.FramesInFlight.Name, "32").With(MemoryKeys.Conceal.Name, "on");

    /// <param name="scenario">The user's.</param>
    /// <param name="rows">The packets of the stream's matrices, or 0 for RFC 5371.</param>
    public static Scenario ForPayload(Scenario scenario, int rows) =>
        SendersOwn
            .Aggregate(scenario, (sofar, key) => sofar.WithStored(key, Scenario.Default[key.Name]))
            .WithStored(Keys.Scheme, rows == 0 ? PlainSetup.SchemeName : "ulp")
            .WithStored(Keys.ChannelModel, "bernoulli")
            .WithStored(Keys.Compare, "off")
            .WithStored(UlpKeys.Packets, rows == 0 ? scenario[UlpKeys.Packets.Name] : $"{rows}");

    /// <summary>A port is on the real clock. A capture is on the virtual one, and has no sender to ask.</summary>
    public static RunSetup SetUp(Scenario scenario, int rows, bool isLive)
    {
        scenario = ForPayload(scenario, rows).WithStored(Keys.Clock, ValueKinds.NameOf(isLive ? ClockKind.Real : ClockKind.Virtual));
        var setup = RunSetup.Of(isLive ? scenario : scenario.WithStored(Keys.RetransmitRounds, "0"));
        return setup with { Channel = setup.Channel with { Loss = new RealLoss() }, Timing = setup.Timing with { DecodesInTurn = true } };
    }

    /// <summary>Makes the packets that a receiver rehearses on.</summary>
    public static IScheme RehearsedSender(Scenario scenario, int rows) =>
        RunSetup
            .Of(
                ForPayload(scenario, rows)
                    .WithStored(UlpKeys.PacketBytes, "1200")
                    .WithStored(Keys.BitsPerPixel, "1")
                    .WithStored(Keys.LinkPacketBytes, "1200")
            )
            .Scheme;

    public static Picture RehearsedPicture()
    {
        using FrameSource clip = BuiltIn.Clip(frames: 1);
        return clip.Read()!;
    }

    public static InletSettings InletOf(RunSetup setup)
    {
        (Scenario scenario, TimingSettings timing) = (setup.Scenario, setup.Timing);
        LinkSettings link = timing.Link;
        double? waitMs = scenario.Get(RtpKeys.JitterBuffer);
        double roundTripMs = link.DelayMs + link.JitterMs + timing.Retransmit.DelayMs;
        double captureMs = timing.Clock == ClockKind.Real ? 0 : timing.DeadlineMs ?? CaptureWaitMs;
        var settings = new InletSettings
        {
            ReorderMs = waitMs ?? Math.Max(link.ReorderWindowMs, captureMs),
            LearnsReordering = waitMs is null,
            DeadlineMs = timing.DeadlineMs,
            Asks = setup.Retransmits,
            RoundTripMs = roundTripMs > 0 ? roundTripMs : null,
            CaptureTime = scenario.Get(RtpKeys.CaptureTime),
            AssumesYCbCr = scenario.Get(RtpKeys.Colour) == FullColour.Ycbcr,
        };
        return settings with { SilenceMs = link.TimeOutMs ?? Math.Max(settings.SilenceMs, settings.ReorderMs) };
    }
}
