using static Jscd.Scenarios.ValueKinds;

namespace Jscd.Scenarios;

/// <summary>The keys that say where the work is done.</summary>
internal static class ClusterKeys
{
    private static readonly KeyGroup Group = new();

    public static readonly ScenarioKey<int> Nodes = Group.Process("cluster.nodes", Whole(0, 256));
    public static readonly ScenarioKey<int?> MostNodes = Group.Process("cluster.most-nodes", Whole(1, 100_000).Or("all"));
    public static readonly ScenarioKey<Placement> Placement = Group.Process("cluster.placement", Choice<Placement>());
    public static readonly ScenarioKey<string> EncoderRole = Group.Process("cluster.stages.encoder", NodeValues.Role);
    public static readonly ScenarioKey<string> PacketizerRole = Group.Process("cluster.stages.packetizer", NodeValues.Role);
    public static readonly ScenarioKey<string> ChannelRole = Group.Process("cluster.stages.channel", NodeValues.Role);
    public static readonly ScenarioKey<string> ChannelDecoderRole = Group.Process("cluster.stages.channel-decoder", NodeValues.Role);
    public static readonly ScenarioKey<string> SourceDecoderRole = Group.Process("cluster.stages.source-decoder", NodeValues.Role);
    public static readonly ScenarioKey<double> Patience = Group.Process("cluster.patience", Quantities.Duration);

    public static readonly ScenarioKey<System.Net.DnsEndPoint[]> Seeds = Group.Process("node.seeds", NodeValues.Seeds);
    public static readonly ScenarioKey<string[]> Roles = Group.Process("node.roles", NodeValues.Roles);
    public static readonly ScenarioKey<string> Host = Group.Process("node.host", NodeValues.Host);
    public static readonly ScenarioKey<string> Bind = Group.Process("node.bind", NodeValues.Host);
    public static readonly ScenarioKey<int?> Port = Group.Process("node.port", Whole(0, ushort.MaxValue).Or("auto"));
    public static readonly ScenarioKey<bool> Insecure = Group.Process("node.insecure", Switch);
    public static readonly ScenarioKey<string> Certificate = Group.Process(
        "node.cert",
        NameOrPath("a PEM file, or unset", name => name == Keys.NoFile)
    );
    public static readonly ScenarioKey<string> PrivateKey = Group.Process(
        "node.key",
        NameOrPath("a PEM file, or unset", name => name == Keys.NoFile)
    );
    public static readonly ScenarioKey<string> Authority = Group.Process(
        "node.ca",
        NameOrPath("a PEM file, or unset", name => name == Keys.NoFile)
    );

    public static IReadOnlyList<ScenarioKey> All => Group.All;
}
