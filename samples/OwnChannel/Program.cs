// Sends the built-in picture through a channel model that is not ours:
//   dotnet run -c Release --project samples/OwnChannel
using Jscd.Actors;
using OwnChannel;

Scenario scenario = Scenario.Default.With("channel.ebn0-db", "4.4").With("input.frames", "5");
RunSummary summary = await Emulator.RunWithChannelAsync(scenario, new PulsedJammer(period: 1000, pulse: 15));
Console.WriteLine($"Joint {summary.Joint.PsnrDb:0.0} dB, separate {summary.Separate?.PsnrDb:0.0} dB, clean {summary.CleanPsnrDb:0.0} dB");
