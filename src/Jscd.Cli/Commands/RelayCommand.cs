using System.CommandLine;
using Jscd.Actors;
using Jscd.Actors.Live;
using Jscd.Actors.Relaying;
using Jscd.Cli.Dashboard;
using Jscd.Cli.Output;
using Jscd.Core;
using Jscd.Rtp.Sockets;
using Jscd.Scenarios;
using Jscd.Scenarios.Schemes;

namespace Jscd.Cli.Commands;

internal sealed class RelayCommand : ExperimentCommand
{
    private readonly Option<string> _listen;
    private readonly Option<string> _to;
    private readonly Option<string> _idle;

    public RelayCommand()
        : base(
            "relay",
            "Emulate the link between any two UDP programs, until Ctrl-C.",
            "--listen 127.0.0.1:5002 --to 127.0.0.1:5004 --set channel.loss=0.05 --set link.delay=50ms"
        )
    {
        AddScenarioArguments(hasInput: false);
        _listen = AddOption<string>("--listen", "The address that the sender sends to; port 0 is any free one", "HOST:PORT");
        _to = AddOption<string>("--to", "Where its datagrams go on to", "HOST:PORT");
        _listen.Required = _to.Required = true;
        _idle = AddIdleOption();
        AddDashboardOption("Watch and steer the link in a browser, on this port or a free one");
    }

    public override async Task ExecuteAsync(ParseResult parsed, Terminal terminal, CancellationToken stop)
    {
        Scenario scenario = ReadScenario(parsed);
        scenario = ISchemeSetup.Of(scenario).MakesPackets ? scenario : scenario.With(Keys.Scheme.Name, PlainSetup.SchemeName);
        if (!ChannelSetup.LosesPackets(scenario.Get(Keys.ChannelModel)))
        {
            throw new InvalidInputException(
                "a relay adds no noise, so channel.model must be bernoulli, gilbert-elliott, fixed-loss or pattern, "
                    + $"not {scenario[Keys.ChannelModel.Name]}"
            );
        }

        var setup = RunSetup.Of(scenario);
        double? idleMs = Read(parsed, _idle, Quantities.Duration);
        int? port = ReadDashboardPort(parsed);
        var to = Addresses.ToSendTo(_to.Name, parsed.GetRequiredValue(_to));
        LiveControls? controls = port is null ? null : new LiveControls();
        using var relay = new Relay(setup, Addresses.ToListenOn(_listen.Name, parsed.GetRequiredValue(_listen)), to, controls);
        using ResultFolder folder = OpenFolder(parsed);
        await using DashboardServer? dashboard = port is null
            ? null
            : await RunDashboard.StartRelayAsync(port.Value, $"{relay.Address} to {to}", setup, relay, controls!, terminal.Error);
        Task<RelaySummary> running = relay.RunAsync(idleMs, stop);
        await terminal.Error.WriteLineAsync($"Listening on {relay.Address}");
        RelaySummary summary = await running;
        PacketText.Save(summary, scenario, folder);
        terminal.Print(summary, PacketText.Lines(summary), parsed.GetValue(Json));
    }
}
