using Jscd.Actors;
using Jscd.Core;
using Jscd.Scenarios.Schemes;

namespace Jscd.Scenarios.Timing;

/// <summary>A sender that sets each frame's budget itself.</summary>
/// <param name="Adapts">Whether it follows the receiver's reports.</param>
/// <param name="BytesPerMs">The mean on the wire that it holds to. Null if <paramref name="MostBitsPerPixel"/> is its limit.</param>
/// <param name="MostBitsPerPixel">Of a frame's codestream.</param>
/// <param name="LeastBytes">Of a frame's codestream.</param>
/// <param name="SetsParity">Whether the parity follows the loss that is reported.</param>
internal sealed record SenderSettings(bool Adapts, double? BytesPerMs, double MostBitsPerPixel, int LeastBytes, bool SetsParity)
{
    /// <returns>Null if every frame has the scenario's budget.</returns>
    public static SenderSettings? Of(Scenario scenario, ChannelSchedule? schedule)
    {
        bool adapts = scenario.Get(RtpKeys.Adapt);
        double? bytesPerMs = scenario.Get(RtpKeys.SenderRate) / 8000;
        if (!adapts && bytesPerMs is null)
        {
            return null;
        }

        string key = adapts ? RtpKeys.Adapt.Name : RtpKeys.SenderRate.Name;
        ISchemeSetup scheme = ISchemeSetup.Of(scenario);
        if (!scheme.MakesPackets)
        {
            throw new InvalidInputException($"{key} needs a scheme that sends packets, plain or ulp, and not {scheme.Name}");
        }

        string? rival =
            schedule?.FirstCoding is not null ? Keys.ChannelSchedule.Name
            : scenario.Get(Keys.UsesPerPixel) is not null ? Keys.UsesPerPixel.Name
            : scenario.Get(UlpKeys.Matrices) is not null ? UlpKeys.Matrices.Name
            : null;
        if (rival is not null)
        {
            throw new InvalidInputException($"{key} and {rival} both set each frame's budget; set only one");
        }

        double mostBitsPerPixel = bytesPerMs is null ? scenario.Get(Keys.BitsPerPixel) : Jpeg2000.Jpeg2000Options.MaxBitsPerPixel;
        return new SenderSettings(adapts, bytesPerMs, mostBitsPerPixel, scenario.Get(RtpKeys.LeastBytes), adapts && scheme is UlpSetup);
    }
}
