using Jscd.Core;
using Jscd.Schemes.Ldpc;
using Jscd.Schemes.Messages;

namespace Jscd.Tests.Schemes;

public class MessageTests
{
    private static readonly FrameKey Key = new(70_000, Receiver.Separate);

    [Fact]
    public void An_estimate_survives_MessagePack()
    {
        var body = new LdpcEstimate(new LdpcOpening([1, 2], [3, 4, 5], [6]), [7, 300, 70_000], [9, 8]);
        var copy = Wire.Unpack<Estimate>(Wire.Pack(new Estimate(Key, 9, body, new ChannelReport([4, 40], 1, [LdpcEstimate.Lost], 2.5))));

        var copied = Assert.IsType<LdpcEstimate>(copy.Body);
        Assert.Equal((Key, 9, 1, 2.5), (copy.Key, copy.Iteration, copy.Final!.FailedWords, copy.Final.BusyMs));
        Assert.Equal(
            [
                [1, 2],
                [3, 4, 5],
                [6],
            ],
            new[] { copied.Opening!.Headers, copied.Opening.Data, copied.Opening.Oracle! }
        );
        Assert.Equal([7, 307, 70_307], copied.FlippedBits());
        Assert.Equal([9, 8], copied.Suspects);
        Assert.Equal([4, 40], copy.Final.Iterations);
        Assert.Null(Assert.IsType<LdpcEstimate>(Assert.Single(copy.Final.Trail)).Opening);
    }

    [Fact]
    public void A_verdict_survives_MessagePack()
    {
        var body = new LdpcVerdict([new JudgedRun(0, 5, Standing.Confirmed), new JudgedRun(90_000, 300, Standing.Rejected)], [17]);
        var copy = Wire.Unpack<Verdict>(Wire.Pack(new Verdict(Key, 3, body)));

        Assert.Equal((Key, 3), (copy.Key, copy.Iteration));
        Assert.Equal(body.Changes, Assert.IsType<LdpcVerdict>(copy.Body).Changes);
        Assert.Equal(body.Corrected, ((LdpcVerdict)copy.Body).Corrected);
    }

    [Fact]
    public void Packed_bits_and_their_differences_match_plain_loops()
    {
        var random = new Random(1);
        byte[] left = new byte[300],
            right = new byte[300],
            repacked = new byte[300];
        random.NextBytes(left);
        left.CopyTo(right, 0);
        int[] flips = [0, 1, 7, 8, 1000, 1003, 2399];
        Array.ForEach(flips, bit => right[bit / 8] ^= (byte)(128 >> (bit % 8)));

        var unpacked = new byte[2400];
        Bits.Unpack(left, unpacked);
        Assert.Equal(Enumerable.Range(0, 2400).Select(bit => (byte)((left[bit / 8] >> (7 - (bit % 8))) & 1)), unpacked);
        Bits.Pack(unpacked.AsSpan(0, 2395), repacked);
        Assert.Equal([.. left[..299], (byte)(left[299] & 0xE0)], repacked);
        Assert.Equal(flips, LdpcEstimate.Between(left, right).FlippedBits());
    }
}
