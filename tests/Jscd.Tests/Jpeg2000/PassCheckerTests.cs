using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Tests.Support;
using Xunit.Abstractions;

namespace Jscd.Tests.Jpeg2000;

public class PassCheckerTests(ITestOutputHelper log)
{
    private byte[] _data = [];
    private CodestreamIndex _index = null!;
    private PassChecker _checker = null!;

    [SkippableFact]
    public void Every_single_flipped_bit_of_Lena_is_caught_in_its_own_pass_at_least_96_times_in_100()
    {
        Open(PictureFile.Read(Needs.Lena));
        int own = 0,
            later = 0,
            bits = 8 * _data.Length;
        for (var bit = 0; bit < bits; bit++)
        {
            var pass = Flip(bit);
            var valid = _checker.ValidPasses(pass.Block);
            Assert.True(valid >= pass.FirstPass, "a clean pass was rejected");
            own += valid == pass.FirstPass ? 1 : 0;
            later += valid > pass.FirstPass && valid < _index.PassesOf(pass.Block) ? 1 : 0;
            Flip(bit);
        }

        log.WriteLine($"{bits} bits: {(double)own / bits:P2} in their own pass, {(double)later / bits:P2} in a later one");
        Assert.All(Enumerable.Range(0, _index.Layout.Blocks.Count), block =>
            Assert.Equal(_index.PassesOf(block), _checker.ValidPasses(block))
        );
        Assert.InRange((double)own / bits, 0.96, 0.999);
    }

    [Fact]
    public void Resuming_after_any_changes_gives_the_picture_of_decoding_afresh()
    {
        Open(Pictures.Small);
        var random = new Random(1);
        var flipped = new List<int>();
        for (var round = 0; round < 150; round++)
        {
            flipped.Where(_ => random.Next(10) > 0).ToList().ForEach(bit => Flip(bit));
            flipped = [.. Enumerable.Range(0, random.Next(30)).Select(_ => random.Next(8 * _data.Length))];
            flipped.ForEach(bit => Flip(bit));
            Assert.Equal(0, Pictures.PeakDifference(Jpeg2000Decoder.Decode(_index, _data).Picture, _checker.Render()));
        }
    }

    [Fact]
    public void Only_a_changed_block_is_decoded_again_and_only_from_the_changed_pass()
    {
        Open(Pictures.Small);
        int Work()
        {
            var before = _checker.PassesDecoded;
            _checker.Render();
            return (int)(_checker.PassesDecoded - before);
        }

        Assert.Equal([_index.Chunks.Length, 0], new[] { Work(), Work() });
        var passes = _index.ChunksOf(0).ToArray();
        _checker.Invalidate(0, passes.Length - 2);
        Assert.Equal(2, Work());

        Array.Fill(_data, (byte)0xFF, passes[0].Offset, passes[0].Length);
        _checker.Invalidate(0, 0);
        Assert.Equal((1, 0), (Work(), _checker.ValidPasses(0)));
        _checker.Invalidate(0, 3);
        Assert.Equal(0, Work());
    }

    private void Open(Picture picture)
    {
        (var headers, _data) = SplitCodestream.Of(Jpeg2000Encoder.Encode(picture, new Jpeg2000Options()));
        _index = CodestreamIndex.OfHeaders(headers, _data.Length);
        _checker = new PassChecker(_index, _data);
    }

    private Chunk Flip(int bit)
    {
        Bits.Flip(_data, bit);
        var pass = _index.ChunkAt(bit / 8);
        Assert.InRange(bit / 8, pass.Offset, pass.Offset + pass.Length - 1);
        _checker.Invalidate(pass.Block, pass.FirstPass);
        return pass;
    }
}
