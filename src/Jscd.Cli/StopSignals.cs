using System.Runtime.InteropServices;
using Jscd.Core;

namespace Jscd.Cli;

/// <summary>
/// Ctrl-C and SIGTERM. The first asks for an orderly stop, which keeps the results so far. A second ends the process, and so
/// does the time limit: a long computation or a read from a stalled pipe cannot be asked to stop.
/// </summary>
internal sealed class StopSignals : IDisposable
{
    // With the time that a process takes to end, this makes the 2 s that are promised.
    private static readonly TimeSpan Limit = TimeSpan.FromMilliseconds(1700);
    private static readonly TimeSpan TimeForLastLine = TimeSpan.FromMilliseconds(50);

    private readonly CancellationTokenSource _stop = new();
    private readonly PosixSignalRegistration[] _handlers;
    private int _signals;

    public StopSignals() =>
        _handlers = [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle),
        ];

    public CancellationToken Stop => _stop.Token;

    public void Dispose()
    {
        Array.ForEach(_handlers, handler => handler.Dispose());
        _stop.Dispose();
    }

    // These have threads of their own, since the pool may be full of the work that is to stop.
    private static Thread Start(ThreadStart work)
    {
        var thread = new Thread(work) { IsBackground = true };
        thread.Start();
        return thread;
    }

    private static void EndAtLimit()
    {
        Thread.Sleep(Limit);
        OutputFile.DeleteUnfinished();

        // Standard error may be what has stalled.
        Start(() => Console.Error.WriteLine("jscd: interrupted; the work did not stop in time, so unfinished files are not kept"))
            .Join(TimeForLastLine);
        Environment.Exit(App.Interrupted);
    }

    private void Handle(PosixSignalContext signal)
    {
        signal.Cancel = Interlocked.Increment(ref _signals) == 1;
        if (signal.Cancel)
        {
            Start(EndAtLimit);
            _stop.Cancel();
        }
    }
}
