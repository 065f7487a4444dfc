using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Tests.Support;

/// <summary>A scheme's two decoders with no actors. Every message crosses as bytes, so they share nothing.</summary>
internal static class PlainLoop
{
    public static T Crossed<T>(T message) => Wire.Unpack<T>(Wire.Pack(message));

    public static (List<Exchange> Exchanges, Rendering? Rendering) Run(IScheme scheme, Reception reception)
    {
        using var channelDecoder = scheme.CreateChannelDecoder(reception);
        var sourceDecoder = scheme.CreateSourceDecoder();
        var exchanges = new List<Exchange>();
        Verdict? verdict = null;
        do
        {
            var estimate = Crossed(channelDecoder.Advance(verdict));
            sourceDecoder.Absorb(estimate.Body);
            verdict = estimate.Final is null ? Crossed(new Verdict(estimate.Key, estimate.Iteration, sourceDecoder.Judge())) : null;
            exchanges.Add(new Exchange(estimate, verdict));
        } while (verdict is not null);
        var rendering = sourceDecoder.Render();
        sourceDecoder.Release();
        return (exchanges, rendering);
    }
}
