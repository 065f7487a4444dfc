using System.CommandLine;
using System.Net;
using System.Text;
using Jscd.Actors;
using Jscd.Actors.Graph;
using Jscd.Actors.RealPackets;
using Jscd.Cli.Output;
using Jscd.Core;
using Jscd.Rtp;
using Jscd.Rtp.Captures;
using Jscd.Rtp.Payloads;
using Jscd.Rtp.Sending;
using Jscd.Rtp.Sockets;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;
using Jscd.Scenarios.Schemes;
using Jscd.Scenarios.Timing;
using Serilog;

namespace Jscd.Cli.Commands;

internal sealed class SendCommand : ExperimentCommand
{
    private readonly Option<string> _to;
    private readonly Option<string> _pcap;
    private readonly Option<string> _payload;
    private readonly Option<string> _sdp;

    public SendCommand()
        : base(
            "send",
            "Send frames as JPEG 2000 over RTP, to a UDP port or a pcap file.",
            "--input clip.y4m --to 127.0.0.1:5004 --sdp stream.sdp"
        )
    {
        AddScenarioArguments();
        _to = AddOption<string>("--to", "Where to send, at the input's frame rate", "HOST:PORT");
        _pcap = AddOption<string>("--pcap", "Write the packets to a capture instead, as fast as they are made", "FILE");
        _payload = AddOption<string>("--payload", "rfc5371, the standard format, or ulp, with parity [default: rfc5371]", "FORMAT");
        _sdp = AddOption<string>("--sdp", "Describe the stream in this file, before sending it", "FILE");
    }

    public override async Task ExecuteAsync(ParseResult parsed, Terminal terminal, CancellationToken stop)
    {
        (string? pcap, string? sdp) = (parsed.GetValue(_pcap), parsed.GetValue(_sdp));
        if ((parsed.GetValue(_to) is null) == (pcap is null))
        {
            throw new InvalidInputException($"give one of {_to.Name} and {_pcap.Name}; see jscd send --help");
        }

        IPEndPoint to = pcap is null ? Addresses.ToSendTo(_to.Name, parsed.GetRequiredValue(_to)) : PcapWriter.Destination;
        PayloadKind? payload = Read(parsed, _payload, ValueKinds.Choice<PayloadKind>());
        PayloadKind kind = payload ?? PayloadKind.Rfc5371;
        Scenario given = ReadScenario(parsed);
        if (payload is null && ISchemeSetup.Of(given) is UlpSetup)
        {
            Log.Warning("this scenario's scheme is ulp, but the payload is rfc5371, with no parity; add --payload ulp");
        }

        RunSetup setup = SetUp(given, kind, isLive: pcap is null);
        RunOutput.RequireFree([pcap, sdp], parsed.GetValue(Out), parsed.GetValue(Force));
        using InputFrames input = await OpenInputAsync(setup.Scenario, terminal, stillFrames: 1, stop);
        setup = setup.For(input);
        var settings = new OutboundSettings(kind, input.First.Format, input.Rate)
        {
            AreTrials = input.AreTrials,
            Resends = pcap is null ? setup.Timing.Retransmit.Rounds : 0,
            DeadlineMs = setup.Timing.DeadlineMs,
            WantsArrivals = setup.Timing.Sender?.Adapts == true,
        };
        using ResultFolder folder = OpenFolder(parsed);
        using Outlet outlet = pcap is null ? new PortOutlet(to, setup, settings) : new CaptureOutlet(pcap, setup, settings);
        if (sdp is not null)
        {
            OutputFile.Write(sdp, Encoding.ASCII.GetBytes(SessionDescription.Of(settings, to, setup.Scenario.Get(RtpKeys.Control))));
        }

        await using GraphRunner runner = await GraphRunner.StartAsync(setup.Scenario, stop);
        await runner.WarmUpSenderAsync(setup, input.First, stop);
        var hooks = new RunHooks { Still = input.IsStill ? input.First : null, Governor = outlet.Governor };
        try
        {
            await terminal.WithProgressAsync("Sending", report => runner.SendAsync(
                    setup,
                    input.Frames(),
                    hooks,
                    dispatch =>
                    {
                        outlet.Send(dispatch);
                        report((dispatch.Sent.Ticket.Frame + 1.0) / input.Count ?? 0);
                    },
                    stop
                ));
        }
        finally
        {
            // However it ends, the receiver is told.
            if (outlet.Summary.Frames.Sent > 0)
            {
                outlet.Finish(stop);
                outlet.Summary.Payload = ValueKinds.NameOf(kind);
                PacketText.Save(outlet.Summary, setup.Scenario, folder);
                terminal.Print(outlet.Summary, PacketText.Lines(outlet.Summary, pcap ?? $"{to}"), parsed.GetValue(Json));
            }
        }

        if (settings.WantsArrivals && !outlet.Governor!.HasHeard)
        {
            Log.Warning("no receiver reported, so sender.adapt kept to its first, low budget");
        }
    }

    // The channel's keys matter only to the parity that is planned for it.
    private static RunSetup SetUp(Scenario scenario, PayloadKind kind, bool isLive)
    {
        scenario = scenario.With(Keys.Scheme.Name, kind == PayloadKind.Ulp ? "ulp" : PlainSetup.SchemeName);
        ScenarioKey[] unused = ChannelSetup.LosesPackets(scenario.Get(Keys.ChannelModel)) ? [] : [Keys.ChannelModel, Keys.Loss];
        Scenario bare = Scenario.Default.With(Keys.Scheme.Name, scenario[Keys.Scheme.Name]);
        scenario = unused
            .Concat([ClusterKeys.Nodes, ClusterKeys.Seeds, .. RadioKeys.All])
            .Aggregate(scenario, (sofar, key) => sofar.WithStored(key, bare[key.Name]))
            .WithStored(Keys.Compare, "off")
            .WithStored(Keys.Clock, ValueKinds.NameOf(isLive ? ClockKind.Real : ClockKind.Virtual));
        if (scenario.Get(RtpKeys.Adapt) && !(isLive && scenario.Get(RtpKeys.Control)))
        {
            throw new InvalidInputException("sender.adapt follows a receiver's reports, so it needs --to and rtp.control = on");
        }

        return scenario.Get(Keys.Headers) == Schemes.HeaderMode.Ideal
            ? throw new InvalidInputException("no header can go round a real link; leave source.headers protected")
            : RunSetup.Of(scenario);
    }
}
