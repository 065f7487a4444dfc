using Jscd.Scenarios.Modes;
using Jscd.Tests.Support;

namespace Jscd.Tests.Cli;

/// <summary>
/// What users stored with a release must open in every later one. Never regenerate these files: add a folder for a new format.
/// </summary>
[Trait("Kind", "Kernel")]
public class StoredFormatTests : Scratch
{
    private const string StoredDigest = "be447e698b7757ad25fc0bb586ced00bd7a3b8b2d6eab83cc93d336b8011db47";
    private const string FadedDigest = "c0a1405c4a9c36ae942abc8555225b7dec6f748fd3b1e3e1e13b3f9c756a24fb";

    [Fact]
    public async Task A_capture_of_format_1_replays_to_its_digest()
    {
        var replay = (await Jscd("replay", Fixture("link.capture"), "--out", NewPath(), "--json")).Json;
        Assert.Equal((StoredDigest, 2), (replay.Digest(), replay.Number("frames.delivered")));
    }

    [Fact]
    public async Task A_scenario_and_a_checkpoint_of_format_1_resume_with_no_frame_run_again()
    {
        File.Copy(Fixture("checkpoint.jsonl"), PathOf("checkpoint.jsonl"));
        var points = (await Jscd("sweep", Fixture("scenario.conf"), "--out", PathOf(""), "--json")).Json.AsArray();
        Assert.Equal([StoredDigest, StoredDigest], points.Select(point => point!.Digest()));
        Assert.All(points, point => Assert.Null(point!.At("latency_ms.p50")));
        Assert.Equal(File.ReadAllBytes(Fixture("checkpoint.jsonl")), File.ReadAllBytes(PathOf("checkpoint.jsonl")));
    }

    [Fact]
    public async Task A_capture_of_format_1_whose_deadline_cut_its_frames_short_replays_to_its_digest()
    {
        var replay = (await Jscd("replay", Fixture("timed.capture"), "--out", NewPath(), "--json")).Json;
        Assert.Equal("03913d0fbffa43eb5ed8d2a2943e2b0de87d50c642f6ced3d0879a577f33cdb1", replay.Digest());
    }

    // Its first point has a lost frame that was scored as the one before, and its second has bursts that stopped at each frame's end.
    [Fact]
    public async Task A_checkpoint_of_format_1_keeps_only_the_frames_that_are_still_true()
    {
        var folder = Directory.CreateDirectory(NewPath()).FullName;
        File.Copy(Fixture("failing.jsonl"), Path.Combine(folder, "checkpoint.jsonl"));
        Task<Outcome> Sweep(string into, string frames) =>
            Jscd("sweep", Fixture("failing.conf"), "--frames", frames, "--out", into, "--json");
        Assert.Contains("5 frames keep their scores but not their latencies, and 7 whose", (await Sweep(folder, "6")).Error);
        var (resumed, fresh) = ((await Sweep(folder, "8")).Json.AsArray(), (await Sweep(NewPath(), "8")).Json.AsArray());
        string[] fields = ["digest", "frames", "gain", "joint.psnr_db", "separate.psnr_db", "joint.discarded_passes", "link.lost"];
        Assert.All(fields, field =>
            Assert.Equal(fresh.Select(point => point!.At(field)!.ToJsonString()), resumed.Select(point => point!.At(field)!.ToJsonString()))
        );
        Assert.StartsWith(File.ReadAllText(Fixture("failing.jsonl")), File.ReadAllText(Path.Combine(folder, "checkpoint.jsonl")));
    }

    [Fact]
    public async Task A_capture_of_format_2_replays_to_its_digest()
    {
        var replay = (await Jscd("replay", Fixture("link.capture", format: 2), "--out", NewPath(), "--json")).Json;
        Assert.Equal(FadedDigest, replay.Digest());
    }

    [Fact]
    public async Task A_checkpoint_of_format_2_resumes_with_no_frame_run_again()
    {
        var stored = Fixture("checkpoint.jsonl", format: 2);
        File.Copy(stored, PathOf("checkpoint.jsonl"));
        var points = (await Jscd("sweep", Fixture("scenario.conf", format: 2), "--out", PathOf(""), "--json")).Json.AsArray();
        Assert.Equal(FadedDigest, points[0]!.Digest());
        Assert.All(points, point => Assert.NotNull(point!.At("latency_ms.p50")));
        Assert.Equal(File.ReadAllBytes(stored), File.ReadAllBytes(PathOf("checkpoint.jsonl")));
    }

    [Fact]
    public async Task A_scenario_that_the_first_release_saved_gives_its_digest_and_warns_of_its_costs()
    {
        var outcome = await Jscd("run", Fixture("saved.conf"), "--out", NewPath());
        Assert.Contains("Digest: 9e945cdb1ea485f4f82b51ff5040153fa537467b41f54b8fb569b878fb355103", outcome.Out);
        Assert.Contains("five flat cost keys", outcome.Out);
    }

    [Fact]
    public async Task A_capture_of_format_2_with_lost_packets_replays_to_its_digest()
    {
        var replay = (await Jscd("replay", Fixture("packets.capture", format: 2), "--out", NewPath(), "--json")).Json;
        Assert.Equal("e3aca0018c5ebbc53c566b56d637d12232557fc4890c21ff563fea08ed26e44c", replay.Digest());
        Assert.True(replay.Number("joint.discarded_passes") > 0);
    }

    [Fact]
    public async Task A_stored_calibration_prices_a_run()
    {
        var run = await Run(SmallPicture(), "compare=off", Fixture("costs.conf", format: 2));
        Assert.Equal(192 * 192 / (1000 * 4.57), run.Number("timing.stages.encoder.service_ms.max"), 1e-9);
    }

    [Fact]
    public void A_stored_table_of_modes_is_read()
    {
        var rows = ModeTable.Parse(File.ReadAllText(Fixture("modes.csv", format: 2)), "modes.csv");
        Assert.Equal((2, "nr-25344-3840", -5.195), (rows.Length, rows[0].Mode.Code, rows[0].Thresholds[1].EsN0Db));
    }

    private static string Fixture(string name, int format = 1) =>
        Path.Combine(Needs.ProjectRoot, "tests", "Jscd.Tests", "Fixtures", $"format-{format}", name);
}
