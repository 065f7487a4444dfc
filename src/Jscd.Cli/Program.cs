using System.Globalization;
using Jscd.Cli;

StartUpProfile? profile = StartUpProfile.Begin(args);

// The build asks for no cultures, but the environment can overrule that, and no output may depend on the locale.
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;

using var signals = new StopSignals();
int exitCode = await App.RunAsync(args, new Terminal(Console.Out, Console.Error, ShowsProgress: !Console.IsErrorRedirected), signals.Stop);
if (exitCode == App.Done)
{
    profile?.Keep();
}

return exitCode;
