// Puts the link in the middle of an Akka stream of your own:
//   dotnet run -c Release --project samples/EmbedInStream -- samples/images/camera.png
using Akka.Actor;
using Akka.Streams;
using Akka.Streams.Dsl;
using Jscd.Actors;
using Jscd.Imaging;

if (args is not [string path])
{
    Console.Error.WriteLine("Give the path of a picture.");
    return 2;
}

Scenario scenario = Scenario.Default.With("channel.ebn0-db", "4.1").With("feedback.delay", "1ms");
using var system = ActorSystem.Create("studio", "akka { loglevel = WARNING, stdout-loglevel = WARNING }");

// The source has no end. It is pulled only as fast as the link and the sink take frames.
await Source
    .Repeat(PictureFile.Read(path))
    .Via(Emulator.Link(scenario))
    .Take(5)
    .RunForeach(
        frame =>
            Console.WriteLine(
                $"Frame {frame.Frame}: joint {frame.Joint.PsnrDb:0.0} dB, separate {frame.Separate?.PsnrDb:0.0} dB, {frame.LatencyMs:0} ms"
            ),
        system.Materializer()
    );
return 0;
