using Jscd.Fec.Ldpc;
using Jscd.Fec.Ldpc.Codes;

namespace Jscd.Tests.Fec;

[Trait("Kind", "Kernel")]
public class LdpcCodeTests
{
    internal static byte[] RandomCodeword(LdpcCode code, Random random)
    {
        var word = Enumerable.Range(0, code.Length).Select(_ => (byte)random.Next(2)).ToArray();
        var information = word[..code.InformationBits];
        code.Encode(word);
        Assert.Equal(information, word[..code.InformationBits]);
        return word;
    }

    [Fact]
    public void The_unital_code_is_a_design_in_which_any_two_checks_share_exactly_one_bit()
    {
        var code = CodeCatalog.Get("unital-3648");
        var checks = Enumerable.Range(0, code.Matrix.Checks).Select(check => code.Matrix.BitsOf(check).ToArray().ToHashSet()).ToArray();
        Assert.Equal((3648, 3135, 513), (code.Length, code.InformationBits, checks.Length));
        Assert.All(checks, check => Assert.Equal(64, check.Count));
        Assert.All(code.Matrix.EdgeBits.CountBy(bit => bit), weight => Assert.Equal(9, weight.Value));
        Assert.All(checks.Index(), one => Assert.All(checks[..one.Index], other => Assert.Equal(1, other.Count(one.Item.Contains))));
    }

    [Fact]
    public void Encoded_words_keep_their_information_and_meet_every_check()
    {
        var code = CodeCatalog.Get("unital-3648");
        var random = new Random(1);
        for (var trial = 0; trial < 20; trial++)
        {
            var word = RandomCodeword(code, random);
            Assert.True(code.Matrix.IsSatisfiedBy(word));
            word[random.Next(word.Length)] ^= 1;
            Assert.False(code.Matrix.IsSatisfiedBy(word));
        }
    }

    [Fact]
    public void The_encoder_finds_as_many_codewords_as_brute_force_for_any_small_matrix()
    {
        var random = new Random(2);
        for (var trial = 0; trial < 50; trial++)
        {
            var matrix = new ParityCheckMatrix(
                10,
                [.. Enumerable.Range(0, 7).Select(_ => Enumerable.Range(0, 10).Where(_ => random.Next(4) == 0).ToArray())]
            );
            var code = new LdpcCode(matrix);
            Assert.Equal(
                Enumerable
                    .Range(0, 1024)
                    .Count(word => matrix.IsSatisfiedBy([.. Enumerable.Range(0, 10).Select(bit => (byte)((word >> bit) & 1))])),
                1 << code.InformationBits
            );
            Assert.True(code.Matrix.IsSatisfiedBy(RandomCodeword(code, random)));
            Assert.Equal(code.Matrix.EdgeBits, new LdpcCode(code.Matrix).Matrix.EdgeBits);
        }
    }
}
