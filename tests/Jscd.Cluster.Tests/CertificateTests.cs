using System.Text.RegularExpressions;
using Jscd.Actors;
using Jscd.Clusters;
using Jscd.Tests.Support;

namespace Jscd.Tests.Clusters;

public sealed class CertificateTests : ClusterRig
{
    private static readonly Credential Root = Credential.Root("root");
    private static readonly Credential Branch = Root.Issue("branch", isAuthority: true);

    [SkippableFact]
    public async Task Nodes_under_different_intermediates_need_only_the_root_to_trust_each_other()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Elsewhere the intermediates would stay in the store of the user who runs the tests.");
        var node = StartNode(Branch.Issue("node").Flags(NewPath(), Root));
        var twig = Root.Issue("other branch", isAuthority: true).Issue("twig", isAuthority: true);
        var run = StartNoisyRun(["--cluster", await node.Address, .. twig.Issue("run").Flags(NewPath(), Root)]);
        Assert.Equal(await NoisyDigestInOneProcess(), (await run.FinishAsync()).Digest());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_chain_is_trusted_only_if_it_is_sound_and_passes_through_an_authority(bool trustsRoot)
    {
        var identity = new NodeIdentity(Branch.Issue("own").Certificate, [], [trustsRoot ? Root.Certificate : Branch.Certificate]);
        bool Trusts(Credential peer) => identity.Trusts(peer.Certificate, [.. peer.Intermediates]);
        Assert.True(Trusts(Branch.Issue("peer")));
        Assert.Equal(trustsRoot, Trusts(Root.Issue("sibling", isAuthority: true).Issue("peer")));
        Assert.False(Trusts(Branch.Issue("expired", daysLeft: -1)));
        Assert.False(Trusts(Branch.Issue("a node").Issue("issued by a node")));
        Assert.False(Trusts(Credential.Root("self-signed")));

        // These have the right names all the way up, and the wrong keys.
        var namesake = Credential.Root("root").Issue("branch", isAuthority: true);
        Assert.False(Trusts(namesake.Issue("peer")));
        Assert.False(Trusts((Branch with { Key = namesake.Key }).Issue("peer")));
        Assert.False(identity.Trusts(namesake.Issue("peer").Certificate, [namesake.Certificate, namesake.Issuer!.Certificate]));
    }

    [Fact]
    public async Task A_file_of_authorities_with_none_in_it_is_refused()
    {
        var flags = Root.Issue("node").Flags(NewPath(), Root);
        File.WriteAllText(flags[^1], Root.Key.ExportSubjectPublicKeyInfoPem());
        (await Jscd(["node", .. flags])).AssertRefused("holds no certificate");
    }

    [SkippableFact]
    public void The_manuals_recipe_makes_a_certificate_that_a_node_takes()
    {
        Skip.If(OperatingSystem.IsWindows(), "The recipe is for a POSIX shell.");
        var manual = File.ReadAllText(Path.Combine(Needs.ProjectRoot, "docs", "clusters.md"));
        var recipe = Regex.Matches(manual, "^openssl .*$", RegexOptions.Multiline).Select(line => line.Value);
        Needs.Run("openssl", "version");
        Needs.Run("sh", "-ec", $"cd '{PathOf("")}'\n{string.Join('\n', recipe)}");
        var scenario = Scenario.Default.With("node.cert", PathOf("node.pem")).With("node.key", PathOf("node.key"));
        Assert.Equal("CN=node-1", NodeIdentity.Of(scenario.With("node.ca", PathOf("ca.pem")))!.Certificate.Subject);

        // OpenSSL before 3.0 signs nothing without this file.
        Assert.True(File.Exists(PathOf("ca.srl")));
    }
}
