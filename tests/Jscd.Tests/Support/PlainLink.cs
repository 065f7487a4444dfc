using Jscd.Scenarios;
using Jscd.Schemes;
using Jscd.Schemes.Messages;
using static Jscd.Tests.Support.PlainLoop;

namespace Jscd.Tests.Support;

/// <summary>A scheme's classes in a plain loop with no actors. Every message crosses as bytes, so the decoders share nothing.</summary>
internal sealed class PlainLink(string settings)
{
    public RunSetup Setup { get; } = RunSetup.Of(Defaults.With(settings));

    public SourceStream Encode(int frame = 0) => Setup.Scheme.CreateSourceEncoder().Encode(frame, Pictures.Small);

    public Reception Transmit(SourceStream sent, Receiver receiver = Receiver.Joint)
    {
        var packed = Crossed(Setup.Scheme.CreatePacketizer().Pack(Crossed(sent).For(receiver), receiver));
        return Crossed(Setup.CreateMedium().Carry(packed, new Passage()).Reception);
    }

    public (List<Exchange> Exchanges, Rendering? Rendering) Decode(Reception reception) => Run(Setup.Scheme, reception);
}
