using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;
using Jscd.Tests.Support;

namespace Jscd.Tests.Jpeg2000;

public class PassTesterTests
{
    private static readonly byte[] Codestream = Jpeg2000Encoder.Encode(
        Pictures.Small,
        new Jpeg2000Options
        {
            BitsPerPixel = 2,
            CodeblockSize = 64,
            Layers = 2,
        }
    );
    private static readonly CodestreamIndex Index = CodestreamIndex.OfCodestream(Codestream);

    [Fact]
    public void Resuming_gives_the_verdict_of_a_fresh_decoder_and_no_later_change_mends_a_failure()
    {
        var (random, tester, failures) = (new Random(1), new PassTester(), 0);
        for (var trial = 0; trial < 1500; trial++)
        {
            var block = Index.Chunks[new Random(trial / 50).Next(Index.Chunks.Length)].Block;
            var passes = Index.ChunksOf(block)[..(1 + random.Next(Index.PassesOf(block)))].ToArray();
            byte[] data = [.. Codestream];
            data[passes[^1].Offset + random.Next(passes[^1].Length + 1)] ^= (byte)(trial % 4 == 0 ? 0 : random.Next(256));
            var failure = tester.FirstFailure(Index.Layout.Blocks[block], passes, data);
            Assert.Equal(IsValid(passes, data), failure is null);
            if (failure is { } offset)
            {
                failures++;
                Codestream.AsSpan(offset).CopyTo(data.AsSpan(offset));
                Assert.False(IsValid(passes, data));
            }
        }

        Assert.InRange(failures, 500, 1200);
    }

    [Fact]
    public void The_true_bytes_of_a_long_pass_score_above_wrong_ones_before_it_ends()
    {
        var pass = Index.Chunks.MaxBy(chunk => chunk.Length);
        var passes = Index.ChunksOf(pass.Block)[..(pass.FirstPass + 1)].ToArray();
        var tester = new PassTester();
        int Score(int change)
        {
            var data = Codestream[..(pass.End - 10)];
            data[pass.Offset] ^= (byte)change;
            return tester.FirstFailure(Index.Layout.Blocks[pass.Block], passes, data) is null
                ? tester.SavedBits(passes.Length)
                : int.MinValue;
        }

        var wrong = Enumerable.Range(1, 255).Select(Score).ToArray();
        Assert.True(wrong.Count(score => score > int.MinValue) > 100);
        Assert.True(Score(0) > wrong.Max());
    }

    [Fact]
    public void A_split_codestream_joins_to_itself() => Assert.Equal(Codestream, SplitCodestream.Of(Codestream).Join());

    private static bool IsValid(Chunk[] passes, byte[] data)
    {
        var decoder = new CodeblockDecoder(Index.Layout.Blocks[passes[0].Block], Index.PlanesOf(passes[0].Block), passes.Length);
        decoder.DecodeUntilDamage(passes, data, checkTermination: true);
        return decoder.Passes == passes.Length;
    }
}
