using System.CommandLine;
using Jscd.Actors;
using Jscd.Clusters;
using Jscd.Scenarios;

namespace Jscd.Cli.Commands;

/// <summary>The options that make a process a node. Each is short for a key.</summary>
internal sealed class ClusterOptions
{
    private readonly (Option<string> Option, ScenarioKey Key)[] _options;
    private readonly Option<bool> _insecure = new("--insecure") { Description = "Allow an address that is not loopback without TLS" };

    /// <param name="command">Gets the options.</param>
    /// <param name="own">Those that only this command has.</param>
    public ClusterOptions(Command command, params (string Flag, ScenarioKey Key, string ValueName, string Description)[] own)
    {
        (string Flag, ScenarioKey Key, string ValueName, string Description)[] all =
        [
            .. own,
            ("--host", ClusterKeys.Host, "HOST", "The address that other nodes reach this one at [default: 127.0.0.1]"),
            ("--bind", ClusterKeys.Bind, "HOST", "The address to listen on, if that is another"),
            (
                "--port",
                ClusterKeys.Port,
                "PORT",
                $"The port to listen on; 0 is any [default: {NodeSettings.UsualPort} for a first node, else any]"
            ),
            ("--cert", ClusterKeys.Certificate, "FILE", "This node's certificate for mutual TLS, in PEM"),
            ("--key", ClusterKeys.PrivateKey, "FILE", "Its private key"),
            ("--ca", ClusterKeys.Authority, "FILE", "The authority whose certificates are accepted"),
        ];
        _options = Array.ConvertAll(all, option =>
            (new Option<string>(option.Flag) { Description = option.Description, HelpName = option.ValueName }, option.Key)
        );
        Array.ForEach([.. _options.Select(option => option.Option), (Option)_insecure], command.Options.Add);
    }

    public static (string, ScenarioKey, string, string) Cluster =>
        ("--cluster", ClusterKeys.Seeds, "HOST:PORT", "Use running nodes, found through this one");

    public static (string, ScenarioKey, string, string) Nodes =>
        ("--nodes", ClusterKeys.Nodes, "N", "Start this many worker processes on loopback");

    public Scenario Apply(Scenario scenario, ParseResult parsed) =>
        JscdCommand.WithKeyOptions(
            parsed.GetValue(_insecure) ? scenario.With(ClusterKeys.Insecure.Name, "on") : scenario,
            parsed,
            _options
        );
}
