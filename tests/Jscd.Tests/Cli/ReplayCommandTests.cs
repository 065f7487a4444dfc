using Jscd.Tests.Support;
using MessagePack;

namespace Jscd.Tests.Cli;

public class ReplayCommandTests : Scratch
{
    private string CapturePath => PathOf("link.capture");

    [Theory]
    [InlineData("source.headers=protected")]
    [InlineData("source.headers=ideal ldpc.layout=sequential feedback.rule=additive")]
    [InlineData("channel.ebn0-db=-5")]
    [InlineData("channel.model=rayleigh channel.ebn0-db=6.3 ldpc.code=regular-4096 feedback.rule=adaptive")]
    [InlineData("channel.model=bsc channel.loss=0.012 ldpc.decoder=min-sum ldpc.schedule=layered")]
    public async Task A_replay_gives_the_same_digest_and_pictures_without_the_original(string settings)
    {
        var run = (await Capture(settings)).Json;
        File.Delete(PathOf("small.png"));
        var replay = (await Jscd("replay", CapturePath, "--out", PathOf("b"), "--json")).Json;
        Assert.Equal((run.Digest(), run.Number("feedback.bytes")), (replay.Digest(), replay.Number("feedback.bytes")));
        Assert.All(["joint.png", "separate.png"], (string name) =>
            Assert.Equal(File.ReadAllBytes(PathOf($"a/{name}")), File.ReadAllBytes(PathOf($"b/{name}")))
        );
        Assert.Null(replay.At("joint.psnr_db"));
    }

    [SkippableFact]
    public async Task A_punctured_code_from_a_file_carries_a_picture_and_its_capture_needs_the_file_no_more()
    {
        File.Copy(Needs.Shared("codes/AR4JA_4096_8192.qc"), PathOf("mine.qc"));
        var run = (await Capture($"ldpc.code={PathOf("mine.qc")} channel.ebn0-db=2")).Json;
        File.Move(PathOf("mine.qc"), PathOf("moved.qc"));
        Assert.Equal((0.5, 3), (run.Number("channel.code_rate"), run.Number("joint.intact_frames")));
        Assert.Equal(run.Digest(), (await Jscd("replay", CapturePath, "--out", NewPath(), "--json")).Json.Digest());
    }

    [Fact]
    public async Task A_replay_with_other_decoder_settings_equals_a_run_with_them()
    {
        const string Other = "feedback.rule=additive ldpc.max-iterations=6";
        var run = (await Capture("")).Json;
        var replay = (await Jscd(["replay", CapturePath, "--out", NewPath(), "--json", "--original", SmallPicture(), .. Set(Other)])).Json;
        var direct = await Run(SmallPicture(), $"input.frames=3 channel.ebn0-db=4 {Other}");
        Assert.NotEqual(run.Digest(), replay.Digest());
        Assert.Equal((direct.Digest(), direct.Number("separate.psnr_db")), (replay.Digest(), replay.Number("separate.psnr_db")));
    }

    [Fact]
    public async Task A_capture_is_plain_MessagePack_and_holds_neither_the_name_nor_the_oracle()
    {
        await Capture("feedback.detector=ideal");
        var reader = new MessagePackReader(File.ReadAllBytes(CapturePath));
        var records = new List<System.Text.Json.Nodes.JsonNode>();
        while (!reader.End)
        {
            records.Add(System.Text.Json.Nodes.JsonNode.Parse(MessagePackSerializer.ConvertToJson(reader.ReadRaw()))!);
        }

        Assert.Equal((10, 2), (records.Count, records[0].Number("format")));
        Assert.DoesNotContain("small.png", records[0].ToJsonString());
        Assert.Equal(["llrs"], records[2]["receptions"]![0]!.AsObject().Where(field => field.Value is not null).Select(field => field.Key));
        (await Jscd("replay", CapturePath, "--out", NewPath())).AssertRefused("feedback.detector=real");
    }

    [Theory]
    [InlineData("channel.ebn0-db=9", "channel.ebn0-db was fixed")]
    [InlineData("ldpc.layout=sequential", "ldpc.layout was fixed")]
    [InlineData("compare=on", "no separate baseline")]
    [InlineData("input.frames=4", "holds 3")]
    public async Task What_the_capture_cannot_give_is_refused(string setting, string cause)
    {
        await Capture("compare=off");
        (await Jscd("replay", CapturePath, "--out", NewPath(), "--set", setting)).AssertRefused(cause);
    }

    [Fact]
    public async Task A_capture_that_is_cut_short_damaged_or_newer_is_refused()
    {
        await Capture("compare=off");
        var whole = File.ReadAllBytes(CapturePath);
        async Task AssertRefused(byte[] bytes, string cause)
        {
            File.WriteAllBytes(CapturePath, bytes);
            (await Jscd("replay", CapturePath, "--out", NewPath())).AssertRefused(cause);
        }

        var random = new Random(1);
        for (var trial = 0; trial < 30; trial++)
        {
            var damaged = whole.ToArray();
            var position =
                trial % 3 == 0 ? random.Next(1200)
                : trial % 3 == 1 ? random.Next(whole.Length)
                : whole.Length - random.Next(1, 20);
            damaged[position] ^= (byte)random.Next(1, 256);
            await AssertRefused(trial % 2 == 0 ? damaged : whole[..position], "link.capture: ");
        }

        await AssertRefused(MessagePackSerializer.ConvertFromJson("""{ "kind": "jscd-capture", "format": 3 }"""), "has format 3");
        await AssertRefused(File.ReadAllBytes(SmallPicture()), "not a jscd capture");
    }

    private Task<Outcome> Capture(string settings) =>
        Jscd([
            "run",
            "--input",
            SmallPicture(),
            "--out",
            PathOf("a"),
            "--capture",
            CapturePath,
            "--json",
            .. Set($"input.frames=3 channel.ebn0-db=4 {settings}"),
        ]);
}
