using Akka.Actor;
using Akka.Hosting;
using Akka.Streams.Dsl;
using Jscd.Actors;
using Jscd.Tests.Support;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Jscd.Tests.Actors;

public class HostingTests : Scratch
{
    [Theory]
    [InlineData("virtual")]
    [InlineData("real")]
    public async Task A_hosted_link_gives_the_pictures_of_a_run_and_leaves_the_systems_configuration_alone(string clock)
    {
        var scenario = Defaults.With("channel.ebn0-db=4 input.frames=3").With("input.path", SmallPicture());
        var (frames, before) = (new TaskCompletionSource<IEnumerable<ReceivedFrame>>(), "");
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddAkka("user", akka => akka.AddStartup(
                    (system, _) =>
                    {
                        before = ConfigOf(system);
                    }
                )
                .WithJscdLink(
                    scenario.With("clock", clock),
                    Source.Repeat(Pictures.Small).Take(3),
                    Sink.Seq<ReceivedFrame>(),
                    async (_, all) => frames.SetResult(await all)
                ));
        using var host = builder.Build();
        await host.StartAsync();
        var received = await frames.Task.WaitAsync(TimeSpan.FromMinutes(1));
        Assert.Equal(before, ConfigOf(host.Services.GetRequiredService<ActorSystem>()));
        await host.StopAsync();
        Assert.Equal((await Emulator.RunAsync(scenario)).Separate!.PsnrDb!.Value, received.Average(frame => frame.Separate!.PsnrDb), 1e-9);
    }

    // Akka.Streams adds its own defaults when it is first used.
    private static string ConfigOf(ActorSystem system)
    {
        _ = Akka.Streams.ActorMaterializerExtensions.Materializer(system);
        return system.Settings.Config.ToString(includeFallback: true);
    }
}
