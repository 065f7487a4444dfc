using Jscd.Actors;
using Jscd.Actors.Graph;
using Jscd.Actors.Live;
using Jscd.Actors.Measurement;
using Jscd.Actors.Relaying;
using Jscd.Channels;
using Jscd.Cli.Output;
using Jscd.Scenarios;
using Jscd.Scenarios.Schemes;

namespace Jscd.Cli.Dashboard;

/// <summary>Puts a run, a receiver or a relay on the dashboard.</summary>
internal static class RunDashboard
{
    public static Task<DashboardServer> StartAsync(int port, string subject, RunSetup setup, RunHooks hooks, TextWriter error)
    {
        (Scenario scenario, ChannelSettings channel) = (setup.Scenario, setup.Channel);
        var setting = new DashboardSetting(
            subject,
            [
                $"{ISchemeSetup.Of(scenario).Describe(scenario)}, {scenario[Keys.Headers.Name]} headers",
                $"The channel is {ChannelText.Name(channel)}, with "
                    + $"{scenario[Keys.Policy.Name]} feedback and the {scenario[Keys.Clock.Name]} clock",
            ],
            RunText.JointName(setup.Description.IsBound),
            channel.Loss is null && channel.Model != ChannelModel.Bsc ? channel.Snr.EbN0Db : null,
            channel.Model == ChannelModel.Bsc ? channel.Snr.Crossover : channel.Loss?.MeanLoss ?? 0,
            Math.Max(0.5, channel.Loss?.MeanLoss ?? 0),
            setup.Timing.Feedback.DelayMs,
            setup.Timing.DeadlineMs
        );
        return StartAsync(port, setting, hooks.Controls!, hooks.Traffic!, error);
    }

    public static Task<DashboardServer> StartReceiverAsync(int port, string subject, RunSetup setup, Traffic traffic, TextWriter error)
    {
        var setting = new DashboardSetting(subject, ["JPEG 2000 over RTP"], "Received", null, 0, 0, 0, setup.Timing.DeadlineMs)
        {
            HasSliders = false,
        };
        return StartAsync(port, setting, new LiveControls(), traffic, error);
    }

    public static Task<DashboardServer> StartRelayAsync(
        int port,
        string subject,
        RunSetup setup,
        Relay relay,
        LiveControls controls,
        TextWriter error
    )
    {
        double loss = setup.Channel.Loss?.MeanLoss ?? 0;
        var setting = new DashboardSetting(
            subject,
            [$"A relay whose channel is {ChannelText.Name(setup.Channel)}"],
            "",
            null,
            loss,
            1,
            0,
            null
        )
        {
            Relay = new RelayView(setup.Timing.Link.DelayMs, relay.Forward),
        };
        return StartAsync(port, setting, controls, new Traffic(), error);
    }

    public static void Show(this DashboardServer server, MeasuredFrame frame) =>
        server.Show(
            new LiveFrame(
                frame.Score.Frame,
                frame.Score.Joint.Status,
                frame.Original,
                frame.Joint.Shown,
                frame.Separate?.Shown,
                frame.Score.Joint.Fidelity?.PsnrDb,
                frame.Score.Separate?.Fidelity!.PsnrDb,
                frame.Score.Joint.LatencyMs,
                frame.Score.Joint.Rounds,
                frame.Score.Timing?.Link.MetEsN0Db
            )
        );

    private static async Task<DashboardServer> StartAsync(
        int port,
        DashboardSetting setting,
        LiveControls controls,
        Traffic traffic,
        TextWriter error
    )
    {
        DashboardServer server = await DashboardServer.StartAsync(port, setting, controls, traffic);
        await error.WriteLineAsync($"Dashboard: {server.Address}");
        return server;
    }
}
