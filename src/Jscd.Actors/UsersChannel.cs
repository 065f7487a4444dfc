using System.Numerics.Tensors;
using Jscd.Channels;
using Jscd.Channels.Modems;
using Jscd.Core;
using Jscd.Scenarios;

namespace Jscd.Actors;

/// <summary>A program's own channel model, as one of ours.</summary>
internal sealed class UsersChannel(IChannelModel model, SignalToNoise snr, ulong seed) : IChannel
{
    // As good as certain, and safe to add up.
    private const float LargestLlr = 1e6f;

    public static RunSetup PlugInto(RunSetup setup, IChannelModel model)
    {
        if (setup.Channel.Model != ChannelModel.Awgn)
        {
            throw new InvalidInputException(
                "a channel model of your own takes the place of awgn, so it needs channel.model = awgn and a scheme that sends bits"
            );
        }

        if (setup.Channel.Modulation != Modulation.Bpsk)
        {
            string advice = setup.Choice is null ? "leave channel.modulation at bpsk" : "name a code in place of nr-auto";
            throw new InvalidInputException($"a channel model of your own has its own modulator, so {advice}");
        }

        if (setup.Scenario.Get(ClusterKeys.Seeds).Length > 0)
        {
            throw new InvalidInputException("other nodes do not have a channel model of your own; set node.seeds to none");
        }

        ChannelSettings channel = setup.Channel with { Substitute = snr => new UsersChannel(model, snr, setup.Channel.Seed) };
        return setup with { Channel = channel, Noise = channel.Create() };
    }

    public void Transmit(Airing airing, ReadOnlySpan<byte> bits, Span<float> llrs)
    {
        llrs.Clear();
        model.Transmit(
            new ChannelState
            {
                Frame = airing.Frame,
                Seed = airing.SeedFrom(seed),
                NoiseVariance = snr.NoiseVariance,
            },
            bits,
            llrs
        );
        if (TensorPrimitives.IsNaNAny<float>(llrs))
        {
            throw new InvalidInputException($"{model.GetType().Name} gave NaN as an LLR of frame {airing.Frame}");
        }

        TensorPrimitives.Clamp(llrs, -LargestLlr, LargestLlr, llrs);
    }
}
