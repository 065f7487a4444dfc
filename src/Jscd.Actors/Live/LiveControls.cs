using System.Collections.Immutable;
using Jscd.Scenarios.Timing;

namespace Jscd.Actors.Live;

/// <summary>Lets another thread change a running link. Each frame takes the values as it enters.</summary>
internal sealed class LiveControls
{
    private Conditions _current = Conditions.Unchanged;

    public Conditions Current => Volatile.Read(ref _current);

    /// <summary>Keeps what the change leaves null.</summary>
    public void Change(Conditions change) => ImmutableInterlocked.Update(ref _current, change.Over);
}
