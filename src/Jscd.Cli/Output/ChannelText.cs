using Jscd.Actors.Measurement;
using Jscd.Channels;
using Jscd.Channels.Fading;
using Jscd.Channels.Loss;
using Jscd.Channels.Modems;
using Jscd.Scenarios;
using Jscd.Studies.Results;

namespace Jscd.Cli.Output;

/// <summary>A channel's modulation and fading in words, the same in every output.</summary>
internal static class ChannelText
{
    public static string Name(ChannelSettings channel) =>
        channel.Modulation == Modulation.Bpsk ? Medium(channel) : $"{channel.Modulation.Name} over {Medium(channel)}";

    public static string Medium(ChannelSettings channel) =>
        channel.Loss is RealLoss ? "in real packets" : channel.DescribeFading() ?? ValueKinds.NameOf(channel.Model);

    /// <summary>Says where the fading is not laid out as a user may think.</summary>
    public static IEnumerable<Note> Notes(RunResult result)
    {
        Coherence coherence = result.Description.Channel.Coherence;
        IReadOnlyList<FrameScore> frames = result.Samples.Count > 0 ? result.Samples : result.Frames;
        if (result.Summary.Channel.UsesPerFrame is not { } symbols || frames is not [_, { Timing: { } timing } later, ..])
        {
            yield break;
        }

        double intervalMs = timing.DueMs / later.Frame;
        if (1000 * symbols / coherence.SymbolRateHz is { } airMs && airMs > intervalMs)
        {
            yield return Note.Warning(
                $"A frame takes {airMs:0.#} ms at this symbol rate, but one is due every {intervalMs:0.#} ms, so frames overlap "
                    + "in the fading. Raise channel.symbol-rate, or lower input.fps."
            );
        }

        if (coherence is Coherence.Block { RateHz: null } block && block.Symbols > symbols)
        {
            yield return Note.Warning(
                "A block of fading is longer than a frame, but each frame starts a new one. Set channel.symbol-rate to run on."
            );
        }
    }
}
