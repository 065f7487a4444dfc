using Jscd.Channels.Modems;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Schemes.Ldpc.Framing;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Common;

/// <summary>Takes the encoder's place when every frame is a user's own codestream.</summary>
internal sealed class GivenSource(SourceStream stream) : ISourceEncoder
{
    /// <summary>Refuses a codestream that takes more channel uses than the scenario sets, or than any frame may have.</summary>
    public static void RequireWithin(long codedBits, double? usesPerPixel, int pixels, int bitsPerUse = 1)
    {
        long channelUses = Modulation.SymbolsFor(codedBits, bitsPerUse);
        long limit = (long)Math.Min(usesPerPixel * pixels ?? double.MaxValue, ChannelBudget.MaxChannelUses / bitsPerUse);
        if (channelUses > limit)
        {
            throw new InvalidInputException($"its codestream needs {channelUses} channel uses, and a frame may take {limit}");
        }
    }

    public SourceStream Encode(int frame, Picture picture) => stream with { Frame = frame };
}
