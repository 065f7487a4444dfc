using Jscd.Actors.Live;
using Jscd.Actors.Sending.Budgets;
using Jscd.Actors.Timing;
using Jscd.Imaging;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Graph;

/// <summary>What can watch or steer a run from outside. The tap sees what the channel delivered, frame by frame.</summary>
internal sealed record RunHooks(Action<Ticket, Reception[]>? Tap = null, LiveControls? Controls = null, Traffic? Traffic = null)
{
    /// <summary>The picture of every frame, if there is only one.</summary>
    public Picture? Still { get; init; }

    /// <summary>Whether the consumer looks at the pictures of frames after the first.</summary>
    public bool NeedsPictures { get; init; }

    /// <summary>Whether the consumer can begin again, as a sweep's point can. The whole run may then go to one node.</summary>
    public bool CanRestart { get; init; }

    /// <summary>For a sender whose link is outside this process, the governor that its real reports go to.</summary>
    public Governor? Governor { get; init; }

    /// <summary>On the real clock, gets each step's work and time, from any thread.</summary>
    public Action<TimedWork>? Timed { get; init; }
}
