using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Receiving.Loop;

/// <summary>Asks for a frame's missing packets, round after round, while it needs them and there is time.</summary>
/// <remarks>It takes neither decoder, so a frame can do it while those before it are still waiting for their own.</remarks>
internal sealed class Gathering(IScheme scheme, ResendDesk desk, Action<Reception> finish)
{
    public void GoOn(Reception sofar)
    {
        if (sofar is { Packets: { } packets, Missing: [_, ..] missing } && desk.NextRound is { } round && scheme.Suffers(sofar))
        {
            var wish = new ResendWish(
                new RetransmissionRequest(sofar.Key, round, missing),
                (double)missing.Length / (missing.Length + packets.Length)
            );
            if (desk.TryAsk(wish, more => GoOn(sofar with { Packets = [.. packets, .. more.Packets!], Missing = more.Missing })))
            {
                return;
            }
        }

        finish(sofar);
    }
}
