using Jscd.Actors;
using Jscd.Core;
using Jscd.Rtp;
using Jscd.Scenarios.Timing;
using Jscd.Schemes;
using Jscd.Schemes.Plain;

namespace Jscd.Scenarios.Schemes;

internal sealed class PlainSetup : ISchemeSetup
{
    public const string SchemeName = "plain";

    // The first packet must hold the picture's size.
    private const int LeastPacketBytes = 80;

    public string Name => SchemeName;

    public IReadOnlyList<ScenarioKey> OwnKeys => [];

    /// <summary>The other schemes do all its kinds of work.</summary>
    public string[] TypicalRuns => [];

    public bool MakesPackets => true;

    /// <summary>A frame that waits for a packet to be sent again keeps its place, so a round trip's worth must fit.</summary>
    public string? DefaultOf(ScenarioKey key) =>
        key == Keys.LinkPacketBytes ? "1200"
        : key == Keys.FramesInFlight ? "32"
        : null;

    public IScheme Create(Scenario scenario, ScenarioFiles files)
    {
        int packetBytes = scenario.Get(Keys.LinkPacketBytes);
        if (packetBytes is < LeastPacketBytes or > RtpHeader.MostPacketBytes)
        {
            throw new InvalidInputException(
                $"link.packet-bytes must be from {LeastPacketBytes} to {RtpHeader.MostPacketBytes} for RFC 5371's packets, not {packetBytes}"
            );
        }

        if (scenario.Get(Keys.Headers) == HeaderMode.Ideal)
        {
            throw new InvalidInputException("RFC 5371 sends its headers like any other bytes; leave source.headers protected");
        }

        return new PlainScheme(
            new PlainSettings(ISchemeSetup.SourceOptionsOf(scenario), scenario.Get(Keys.UsesPerPixel), packetBytes - RtpHeader.Bytes)
        );
    }

    public Tariff[] Tariffs(Scenario scenario, ScenarioFiles files, bool hasFeedback) =>
        [
            new(Chore.Encode, CostKeys.EncodeJpeg2000),
            new(Chore.Decode, CostKeys.DecodeJpeg2000),
            new(Chore.Render, CostKeys.RenderJpeg2000),
        ];

    public string Describe(Scenario scenario) => "RFC 5371 packets with no parity";
}
