using System.Diagnostics;

namespace Jscd.Core;

/// <summary>
/// Lets a set-up that turns out long say how far it is, and be stopped. It runs deep inside the reading of a scenario,
/// so the watcher travels with the flow of control and not as an argument.
/// </summary>
internal sealed class LongSetup(string task)
{
    private static readonly AsyncLocal<SetupWatcher?> Ambient = new();

    private readonly SetupWatcher? _watcher = Ambient.Value;
    private readonly long _start = Stopwatch.GetTimestamp();
    private TimeSpan _spokeAt;

    /// <summary>Holds for the rest of the calling async method, and for all that it starts.</summary>
    public static void Watch(SetupWatcher watcher) => Ambient.Value = watcher;

    /// <exception cref="OperationCanceledException">The watcher has asked it to stop.</exception>
    public void Report(string step, long done, long all)
    {
        if (_watcher is null)
        {
            return;
        }

        _watcher.Stop.ThrowIfCancellationRequested();
        TimeSpan now = Stopwatch.GetElapsedTime(_start);
        if (now - _spokeAt >= _watcher.Interval)
        {
            _spokeAt = now;
            _watcher.Say($"{task}: {step}, {100 * done / Math.Max(1, all)}%");
        }
    }
}

/// <summary>Hears a line after each interval, so a set-up that is shorter than one says nothing.</summary>
internal sealed record SetupWatcher(Action<string> Say, TimeSpan Interval, CancellationToken Stop);
