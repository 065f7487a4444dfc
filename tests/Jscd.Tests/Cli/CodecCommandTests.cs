using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Tests.Support;

namespace Jscd.Tests.Cli;

public class CodecCommandTests : Scratch
{
    [Fact]
    public async Task Decoding_to_pgx_writes_a_file_for_each_component()
    {
        await Jscd("encode", Write("a.ppm", Picture.FromInterleaved(2, 1, 3, 10, [1, 2, 3, 1000, 500, 0])), PathOf("a.j2k"), "--lossless");
        await Jscd("decode", PathOf("a.j2k"), PathOf("x.pgx"));
        Assert.Equal([.. "PG ML + 10 2 1\n"u8, 0, 2, 1, 244], File.ReadAllBytes(PathOf("x_1.pgx")));
        Assert.Equal(["x_0.pgx", "x_1.pgx", "x_2.pgx"], Directory.GetFiles(PathOf(""), "x*").Select(Path.GetFileName).Order());
    }

    [Fact]
    public async Task A_damaged_pass_is_dropped_with_those_after_it_and_a_short_file_is_reported()
    {
        await Jscd(
            "encode",
            SmallPicture(),
            PathOf("a.j2k"),
            "--layers",
            "2",
            "--sop",
            "--eph",
            "--progression",
            "resolution",
            "--precinct",
            "64",
            "--levels",
            "3"
        );
        var stream = File.ReadAllBytes(PathOf("a.j2k"));
        var index = CodestreamIndex.OfCodestream(stream);
        var pass = index.ChunksOf(0)[3];
        Array.Fill(stream, (byte)0xFF, pass.Offset, pass.Length);
        File.WriteAllBytes(PathOf("a.j2k"), stream[..(index.Chunks[^1].Offset + index.Chunks[^1].Length - 1)]);

        var outcome = await Jscd("decode", PathOf("a.j2k"), PathOf("a.png"), "--json");
        Assert.Equal(
            $"{{\"passes\":{index.Chunks.Length - 1},\"discarded_passes\":{index.PassesOf(0) - 3},\"truncated\":true}}",
            outcome.Json.ToJsonString()
        );
        Assert.Contains("cut short", outcome.Error);
    }

    [Fact]
    public async Task A_file_of_another_kind_or_an_output_that_cannot_be_made_is_refused()
    {
        (await Jscd("decode", SmallPicture(), PathOf("a.png"))).AssertRefused("not a JPEG 2000 codestream");
        (await Jscd("encode", Write("a.png", "text"), PathOf("a.j2k"))).AssertRefused("a.png: not a PNG");
        (await Jscd("encode", SmallPicture(), PathOf("no/a.j2k"))).AssertRefused("its folder does not exist");
    }
}
