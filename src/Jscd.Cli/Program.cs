using System.Globalization;
using System.Runtime.InteropServices;
using Jscd.Cli;

// The build asks for no cultures, but the environment can overrule that, and no output may depend on the locale.
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;

// The first signal asks for an orderly stop, which keeps the results so far. A second ends the process.
using var stop = new CancellationTokenSource();
void RequestStop(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested;
    stop.Cancel();
}

using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, RequestStop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, RequestStop);
return await App.RunAsync(args, new Terminal(Console.Out, Console.Error, ShowsProgress: !Console.IsErrorRedirected), stop.Token);
