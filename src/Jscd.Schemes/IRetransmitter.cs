using Jscd.Schemes.Messages;

namespace Jscd.Schemes;

/// <summary>A packetizer that can send more of some of a frame's codewords. It keeps no frame, so it is given the stream again.</summary>
internal interface IRetransmitter : IPacketizer
{
    Retransmission Resend(SourceStream stream, RetransmissionRequest request);
}

/// <summary>
/// A channel decoder that can ask for more, and go on with it. Its final estimate is then not its last: the source decoder
/// must absorb that one too, and may answer it if the channel decoder wants verdicts.
/// </summary>
internal interface ICombiningDecoder : IChannelDecoder
{
    /// <summary>Names the codewords that have failed, once it has stopped. It changes nothing, so it can be asked again.</summary>
    /// <returns>Null if there are none.</returns>
    RetransmissionRequest? Request(int round);

    /// <summary>
    /// Adds the answer to one of its requests to what it has. The failed words start again, with a fresh allowance of
    /// iterations and with the priors that the verdicts have given them.
    /// </summary>
    void Combine(ReceivedRetransmission again);
}
