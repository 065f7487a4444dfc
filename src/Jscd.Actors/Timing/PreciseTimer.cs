using Jscd.Clusters.Hosting;

namespace Jscd.Actors.Timing;

/// <summary>A stopwatch with alarms that are good to a few microseconds. Akka's scheduler ticks only every 10 ms.</summary>
/// <remarks>Its thread sleeps until an alarm is near, and then yields in a loop. It starts with the first alarm.</remarks>
/// <param name="monotonicMs">The time that it counts by, if not this process's own.</param>
internal sealed class PreciseTimer(Func<double>? monotonicMs = null) : IDisposable
{
    // Windows wakes a sleeper only on its own tick.
    private static readonly double NearMs = OperatingSystem.IsWindows() ? 17 : 1.5;

    private readonly PriorityQueue<Action, double> _alarms = new();
    private readonly Func<double> _monotonicMs = monotonicMs ?? (() => Monotonic.NowMs);
    private double _startMs = double.NaN;
    private Thread? _thread;
    private bool _isDisposed;

    /// <summary>Unless it has been set, that is when this or <see cref="NowMs"/> is first read.</summary>
    public double StartMs
    {
        get => double.IsNaN(_startMs) ? _startMs = _monotonicMs() : _startMs;
        set => _startMs = value;
    }

    public double NowMs => -StartMs + _monotonicMs();

    /// <param name="timeMs">When to ring.</param>
    /// <param name="ring">Runs on the timer's thread, so it must only pass a message on.</param>
    public void At(double timeMs, Action ring)
    {
        lock (_alarms)
        {
            _alarms.Enqueue(ring, timeMs);
            Monitor.Pulse(_alarms);
            if (_thread is null)
            {
                (_thread = new Thread(Run) { IsBackground = true, Name = "jscd-timer" }).Start();
            }
        }
    }

    public Task WaitUntilAsync(double timeMs)
    {
        var rung = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        At(timeMs, rung.SetResult);
        return rung.Task;
    }

    public void Dispose()
    {
        lock (_alarms)
        {
            _isDisposed = true;
            Monitor.Pulse(_alarms);
        }
    }

    private void Run()
    {
        while (true)
        {
            Action? ring = null;
            lock (_alarms)
            {
                double leftMs = _alarms.TryPeek(out _, out double timeMs) ? timeMs - NowMs : int.MaxValue;
                if (_isDisposed)
                {
                    return;
                }

                ring = leftMs <= 0 ? _alarms.Dequeue() : null;
                if (leftMs > NearMs + 1)
                {
                    Monitor.Wait(_alarms, (int)Math.Min(leftMs - NearMs, 60_000));
                }
            }

            (ring ?? (() => Thread.Yield()))();
        }
    }
}
