using Jscd.Tests.Support;

namespace Jscd.Tests.Cli;

/// <summary>
/// What users stored with a release must open in every later one. Never regenerate these files: add a folder for a new format.
/// </summary>
[Trait("Kind", "Kernel")]
public class StoredFormatTests : Scratch
{
    private const string StoredDigest = "be447e698b7757ad25fc0bb586ced00bd7a3b8b2d6eab83cc93d336b8011db47";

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
        Assert.Equal(File.ReadAllBytes(Fixture("checkpoint.jsonl")), File.ReadAllBytes(PathOf("checkpoint.jsonl")));
    }

    private static string Fixture(string name) => Path.Combine(Needs.ProjectRoot, "tests", "Jscd.Tests", "Fixtures", "format-1", name);
}
