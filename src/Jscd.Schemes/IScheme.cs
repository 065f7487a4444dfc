using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes;

/// <summary>One way of joining a source decoder and a channel decoder. The actors know schemes only through this.</summary>
internal interface IScheme
{
    /// <summary>The channel code's rate, which with the modulation links Eb/N0 to Es/N0.</summary>
    double CodeRate { get; }

    /// <summary>Whether a frame's codewords share one fate even without feedback, which widens the bounds on their error rates.</summary>
    bool WordsFailTogether => false;

    /// <summary>Whether its source decoders use the picture before. A receiver then takes its frames one at a time.</summary>
    bool RecallsPictures => false;

    /// <summary>The coded bits in a channel use.</summary>
    int BitsPerUse => 1;

    /// <summary>Whether a frame that is missing packets is worse for it. If so, it may ask for them before it is decoded.</summary>
    bool Suffers(Reception reception) => true;

    ISourceEncoder CreateSourceEncoder();

    IPacketizer CreatePacketizer();

    /// <summary>Makes the decoder of one frame.</summary>
    IChannelDecoder CreateChannelDecoder(Reception reception);

    /// <summary>Makes the decoder of one frame.</summary>
    ISourceDecoder CreateSourceDecoder();

    IAuditor CreateAuditor();
}

internal interface ISourceEncoder
{
    SourceStream Encode(int frame, Picture picture);
}

/// <summary>One that can also send a user's codestream as it is.</summary>
internal interface IJpeg2000SourceEncoder : ISourceEncoder
{
    /// <summary>The frame takes the channel uses that it needs, unless the scenario sets their number.</summary>
    /// <exception cref="InvalidInputException">It cannot be sent. The message says why, and reads on from "because".</exception>
    SourceStream Adopt(CheckableCodestream codestream);
}

internal interface IPacketizer
{
    Transmission Pack(SourceStream stream, Receiver receiver);
}

internal interface ISourceDecoder
{
    /// <summary>The bits of entropy-coded data that it has decoded, each as often as it did. The virtual clock charges for these.</summary>
    long WorkBits { get; }

    /// <summary>Those of them that went through the scheme's own search or soft decoder, which costs more than plain decoding.</summary>
    long SearchedBits => 0;

    /// <summary>After <see cref="Render"/>, what the picture was made from. Null unless it is JPEG 2000.</summary>
    DecodedBlocks? Blocks => null;

    /// <inheritdoc cref="DecodedBlocks.TryConceal"/>
    Rendering? TryConceal(Rendering bare, Picture before) => Blocks?.TryConceal(bare, before);

    /// <inheritdoc cref="DecodedBlocks.IsWorthRemembering"/>
    bool IsWorthRemembering(Rendering rendering) => Blocks?.IsWorthRemembering(rendering) == true;

    /// <summary>The work of its model of pictures, which the virtual clock charges for too.</summary>
    long ModelSteps => 0;

    /// <summary>Gives it this receiver's last one or two pictures, latest first, before its first estimate. A still gets none.</summary>
    void Recall(Picture[] before) { }

    /// <summary>Says how many steps of its model the deadline leaves for the next verdict.</summary>
    void Allow(long modelSteps) { }

    /// <summary>Gives it the <see cref="Rendering.MainHeader"/> of the latest picture, if it had one.</summary>
    void RecallHeader(byte[] mainHeader) { }

    void Absorb(EstimateBody estimate);

    /// <summary>What changed in its judgement since it was last asked.</summary>
    VerdictBody Judge();

    /// <summary>The best picture from the estimates so far, or null if there is none to show.</summary>
    Rendering? Render();

    /// <summary>The frame is over, so its memory may go to another.</summary>
    void Release() { }
}

/// <summary>Compares what a receiver made of a frame with what was sent. Only the meter has one.</summary>
internal interface IAuditor
{
    /// <summary>The picture that a perfect channel would give.</summary>
    Picture DecodeClean(SourceStream sent);

    /// <summary>All that the frame is charged, in coded bits. Those are its channel uses with BPSK.</summary>
    long ChannelUses(SourceStream sent);

    /// <summary>All the coding passes that a frame has.</summary>
    int Passes(SourceStream sent)
    {
        var index = CodestreamIndex.OfHeaders(sent.Headers, sent.Data.Length);
        return Enumerable.Range(0, index.Layout.Blocks.Count).Sum(index.PassesOf);
    }

    FrameAudit Audit(SourceStream sent, IReadOnlyList<Exchange> exchanges);
}
