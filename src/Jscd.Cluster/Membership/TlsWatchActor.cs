using Akka.Actor;
using Akka.Remote;

namespace Jscd.Clusters.Membership;

/// <summary>Names a node that this one cannot open TLS to, once for each spell of that.</summary>
internal sealed class TlsWatchActor(Incarnation self) : UntypedActor
{
    private readonly HashSet<Address> _named = [];

    protected override void PreStart()
    {
        Context.System.EventStream.Subscribe(Self, typeof(AssociationErrorEvent));
        Context.System.EventStream.Subscribe(Self, typeof(AssociatedEvent));
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case AssociatedEvent opened:
                _named.Remove(opened.RemoteAddress);
                break;

            // A node that cannot join at all says so in its own error.
            case AssociationErrorEvent failure when self.IsMember && Explain(failure.Cause) is { } cause:
                if (_named.Add(failure.RemoteAddress))
                {
                    ClusterLog.Warn($"TLS with {NodeSettings.NameOf(failure.RemoteAddress)} fails: {cause}");
                }

                break;
        }
    }

    // Akka gives a refused handshake no type of its own. A node without TLS takes the greeting for the start of a long message.
    private static string? Explain(Exception? error) =>
        error switch
        {
            null => null,
            TimeoutException => "it does not answer, so it is cut off or has no certificate",
            _ when error.Message.Contains("TLS handshake", StringComparison.Ordinal) =>
                "it has no certificate from an authority in --ca, or it refuses this node's",
            _ => Explain(error.InnerException),
        };
}
