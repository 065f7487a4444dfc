using Jscd.Actors.Scenarios;
using Jscd.Imaging;

namespace Jscd.Actors.Timing;

/// <summary>What the virtual clock charges for each stage's work. The rates are the <c>cost</c> keys, in millions a second.</summary>
internal sealed record CostModel(
    double EncoderMpixelS,
    double PacketizerMbitS,
    double ChannelDecoderMbitS,
    double SourceDecoderMbitS,
    double RenderMpixelS
)
{
    public static CostModel Of(Scenario scenario) =>
        new(
            scenario.Get(Keys.EncoderRate),
            scenario.Get(Keys.PacketizerRate),
            scenario.Get(Keys.ChannelDecoderRate),
            scenario.Get(Keys.SourceDecoderRate),
            scenario.Get(Keys.RenderRate)
        );

    public double EncodeMs(PictureFormat format) => Ms(format.Pixels, EncoderMpixelS);

    public double PackMs(long channelBits) => Ms(channelBits, PacketizerMbitS);

    public double ChannelDecodeMs(long workBits) => Ms(workBits, ChannelDecoderMbitS);

    public double SourceDecodeMs(long workBits) => Ms(workBits, SourceDecoderMbitS);

    public double RenderMs(PictureFormat format) => Ms(format.Pixels, RenderMpixelS);

    private static double Ms(double amount, double millionsPerSecond) => amount / (1000 * millionsPerSecond);
}
