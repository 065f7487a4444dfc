using System.Runtime.Serialization;
using Jscd.Actors;
using Jscd.Actors.Placing;
using Jscd.Actors.Receiving;
using Jscd.Actors.Timing;
using Jscd.Clusters;
using Jscd.Clusters.Chains;
using Jscd.Clusters.Messages;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Scenarios;
using Jscd.Scenarios.Timing;
using Jscd.Schemes.Messages;
using Jscd.Tests.Support;

namespace Jscd.Tests.Clusters;

public class GuardTests : Scratch
{
    [Fact]
    public async Task Only_a_node_with_a_certificate_from_the_same_authority_gets_in()
    {
        var ours = Credential.Root("ours");
        var theirs = Credential.Root("theirs");
        using var node = new NodeProcess(ours.Issue("node").Flags(NewPath(), ours));
        string[] run = ["run", "--input", SmallPicture(), "--cluster", await node.Address, "--json"];
        var friend = await Jscd([.. run, "--out", NewPath(), .. ours.Issue("friend").Flags(NewPath(), ours)]);
        Assert.Equal(1, friend.Json.Number("frames.delivered"));

        // The stranger trusts the node, so only the node can be what refuses.
        string[][] strangers =
        [
            [],
            theirs.Issue("stranger").Flags(NewPath(), ours, theirs),
        ];
        foreach (var identity in strangers)
        {
            var outcome = await Jscd([.. run, "--out", NewPath(), .. Set("cluster.patience=3s"), .. identity]);
            outcome.AssertRefused("cannot join", exitCode: 1);
        }
    }

    // Reading the settings opens no socket.
    [Theory]
    [InlineData("node.host", "192.0.2.1")]
    [InlineData("node.bind", "0.0.0.0")]
    public void An_address_that_is_not_loopback_needs_tls_or_consent(string key, string address)
    {
        var scenario = Scenario.Default.With(key, address);
        Assert.Contains("needs mutual TLS", Assert.Throws<InvalidInputException>(() => NodeSettings.Of(scenario, isWorker: true)).Message);
        Assert.Equal(address, NodeSettings.Of(scenario.With("node.insecure", "on"), isWorker: true).BindHost);
        Assert.Equal("127.0.0.1", Settings().BindHost);
    }

    [Theory]
    [InlineData("node --cert only.pem", "all of --cert, --key and --ca")]
    [InlineData("node --seeds nowhere", "HOST:PORT")]
    [InlineData("node --roles a/b", "a list of words")]
    [InlineData("run --nodes -1", "--nodes")]
    public async Task A_bad_option_is_refused(string command, string cause) => (await Jscd(command.Split(' '))).AssertRefused(cause);

    [Fact]
    public async Task Nodes_of_different_versions_refuse_each_other()
    {
        await using var other = new ClusterNode(Scenario.Default, Settings() with { Version = "9.0.0, protocol 7" });
        await other.JoinAsync([], default);
        var outcome = await Jscd("run", "--input", SmallPicture(), "--out", NewPath(), "--cluster", NodeSettings.NameOf(other.Address));
        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains($"runs jscd 9.0.0, protocol 7, and this is {Protocol.Version}", outcome.Error);
        Assert.Empty(other.Others);
    }

    [Fact]
    public async Task A_node_neither_sends_nor_takes_json()
    {
        await using var node = new ClusterNode(Scenario.Default, Settings());
        var serialization = node.Current.System.Serialization;
        Assert.Throws<SerializationException>(() => serialization.Serialize(new Uri("unknown:type")));
        Assert.Throws<SerializationException>(() => serialization.Deserialize("{}"u8.ToArray(), 1, ""));
        var serializer = (ProtocolSerializer)serialization.FindSerializerFor(new Hello("", false));
        Assert.Equal(
            "hello 92A131C3",
            $"{serializer.Manifest(new Hello("1", true))} {Convert.ToHexString(serializer.ToBinary(new Hello("1", true)))}"
        );
        Assert.Throws<SerializationException>(() => serializer.FromBinary([0x90], "load-query/0"));
    }

    [Theory]
    [InlineData("ldpc.code", "", "wimax.alist")]
    [InlineData("link.trace", "", "trace")]
    [InlineData("ulp.parity", "scheme=ulp channel.model=bernoulli", "parity")]
    [InlineData("channel.pattern", "scheme=ulp channel.model=pattern", "pattern")]
    public void An_order_that_names_a_file_does_not_make_a_node_read_it(string key, string settings, string name)
    {
        var order = ServiceOrder.For(RunSetup.Of(Scenario.Default));
        foreach (var setting in settings.Split(' ', StringSplitOptions.RemoveEmptyEntries).Append($"{key}={Write(name, "1\n")}"))
        {
            order.Keys[setting.Split('=')[0]] = setting.Split('=')[1];
        }

        Assert.Contains(
            "was not given",
            Assert.Throws<InvalidInputException>(() => (order with { Files = null! }).SetUp().CreateMedium()).Message
        );
    }

    [Fact]
    public void A_damaged_message_is_read_or_refused()
    {
        var random = new Random(7);
        var (frame, order) = (
            new FrameOrder(3, Pictures.Crop(Pictures.Sample("coffee.png"), 0, 0, 5, 3), 40, 80, 40, IsTrial: false),
            ServiceOrder.For(RunSetup.Of(Scenario.Default))
        );
        var journey = new Journey(Receiver.Joint, 40) { Steps = [new Step(Places.Source, 40)] };
        var ticket = new Ticket(3, frame.Picture!.Format, Conditions.Unchanged, [journey]);
        var letter = new Letter<Ticketed<Picture>>(new(ticket, frame.Picture), [new Usage("node", Jobs: 1)]);
        (byte[] Bytes, Action<byte[]> Read)[] messages =
        [
            (WireFormat.Pack(frame), bytes => WireFormat.Unpack<FrameOrder>(bytes)),
            (WireFormat.Pack(order), bytes => WireFormat.Unpack<ServiceOrder>(bytes).SetUp()),
            (WireFormat.Pack(letter), bytes => WireFormat.Unpack<Letter<Ticketed<Picture>>>(bytes)),
            (Payloads.PackFailure(new IOException("cause")), bytes => WireFormat.Unpack<Letter<ToSourceDecoder>>(bytes)),
        ];
        var refused = 0;
        for (var trial = 0; trial < 2000; trial++)
        {
            var (whole, read) = messages[trial % messages.Length];
            var bytes = whole[..(random.Next(4) == 0 ? 1 + random.Next(whole.Length) : whole.Length)];
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            var error = Record.Exception(() => read(bytes));
            Assert.True(error is null or InvalidInputException, $"trial {trial}: {error}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 500, 1999);
    }

    private static NodeSettings Settings() => NodeSettings.Of(Scenario.Default.With("node.port", "0"), isWorker: true);
}
