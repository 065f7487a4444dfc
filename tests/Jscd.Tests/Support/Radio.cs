using Jscd.Channels;
using Jscd.Scenarios;

namespace Jscd.Tests.Support;

internal static class Radio
{
    /// <summary>The channel of "a=1 b=2", with no code.</summary>
    public static ChannelSettings Channel(string settings)
    {
        var scenario = Defaults.With(settings);
        return ChannelSetup.Of(scenario, 1, new ScenarioFiles(scenario));
    }

    public static float[] Send(IChannel channel, Airing airing, byte[] bits)
    {
        var llrs = new float[bits.Length];
        channel.Transmit(airing, bits, llrs);
        return llrs;
    }

    /// <summary>The LLRs of random bits, each with the sign that makes it positive if it is right.</summary>
    public static double[] TowardTruth(ChannelSettings settings, int count)
    {
        var bits = new Random(1).GetItems<byte>([0, 1], count);
        return [.. Send(settings.Create(), 0, bits).Zip(bits, (llr, bit) => (double)llr * (1 - (2 * bit)))];
    }
}
