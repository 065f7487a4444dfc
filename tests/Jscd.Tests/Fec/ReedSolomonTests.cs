using Jscd.Fec.ReedSolomon;

namespace Jscd.Tests.Fec;

[Trait("Kind", "Kernel")]
public class ReedSolomonTests
{
    [Fact]
    public void Products_are_those_of_shifting_and_reducing()
    {
        // The worked example of FIPS 197, which has the same field.
        Assert.Equal(0xC1, GaloisField.Multiply(0x57, 0x83));
        foreach (var (left, right) in from left in Enumerable.Range(0, 256) from right in Enumerable.Range(1, 255) select (left, right))
        {
            Assert.Equal(SlowProduct(left, right), GaloisField.Multiply(left, right));
            Assert.Equal(left, GaloisField.Divide(SlowProduct(left, right), right));
        }
    }

    [Fact]
    public void Mixing_rows_gives_what_the_plain_reference_does_at_every_length()
    {
        var random = new Random(1);
        byte[] matrix = new byte[2000],
            factors = [0, 1, 255, 77, 128];
        random.NextBytes(matrix);
        for (var length = 1; length <= 130; length++)
        {
            byte[] fast = new byte[length],
                plain = new byte[length];
            foreach (var last in (int[])[1500, 2000 - length])
            {
                RowMixer.Mix(matrix, [3, 200, 401, 1000, last], factors, fast);
                RowMixer.MixPlainly(matrix, [3, 200, 401, 1000, last], factors, plain);
                Assert.Equal(plain, fast);
            }
        }
    }

    [Fact]
    public void Any_k_of_n_packets_restore_the_data()
    {
        var random = new Random(2);
        for (var trial = 0; trial < 300; trial++)
        {
            var n = trial < 10 ? 255 : random.Next(1, 256);
            var (k, width) = (random.Next(1, n + 1), random.Next(1, 70));
            var data = new byte[n * width];
            random.NextBytes(data);
            byte[] sent = [.. data];
            ErasureSolver.Encode(sent, width, k, ..);
            Assert.Equal(data[..(k * width)], sent[..(k * width)]);

            var lost = Losses(random, n, trial % 2 == 0 ? n - k : random.Next(n - k + 1));
            byte[] received = [.. sent];
            Array.ForEach(lost, row => random.NextBytes(received.AsSpan(row * width, width)));
            new ErasureSolver(n, lost).Restore(received, width, ..);
            Assert.Equal(sent, received);
        }
    }

    [Fact]
    public void A_codeword_is_the_values_of_a_polynomial()
    {
        byte[] coefficients = [9, 200, 31, 7, 113];
        byte[] values =
        [
            .. Enumerable.Range(0, 40).Select(x => (byte)coefficients.Aggregate(0, (sum, next) => SlowProduct(sum, x) ^ next)),
        ];
        byte[] encoded = [.. values[..5], .. new byte[35]];
        ErasureSolver.Encode(encoded, 1, 5, ..);
        Assert.Equal(values, encoded);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_right_guess_along_the_directions_restores_a_column_with_too_few_packets(int deficit)
    {
        var random = new Random(deficit);
        var sent = new byte[255];
        random.NextBytes(sent);
        ErasureSolver.Encode(sent, 1, 217, ..);
        var lost = Losses(random, 255, 38 + deficit);
        var solver = new ErasureSolver(255, lost);
        byte[] restored = [.. sent];
        solver.Restore(restored, 1, ..);
        Assert.NotEqual(sent, restored);

        var steps = lost.Take(deficit).Select(row => sent[row] ^ restored[row]).Zip(solver.Directions(deficit)).ToArray();
        Assert.All(lost.Index(), row =>
            Assert.Equal(
                sent[row.Item],
                steps.Aggregate((int)restored[row.Item], (sum, step) => sum ^ SlowProduct(step.First, step.Second[row.Index]))
            )
        );
    }

    private static int[] Losses(Random random, int n, int count) =>
        [.. Enumerable.Range(0, n).OrderBy(_ => random.Next()).Take(count).Order()];

    private static int SlowProduct(int left, int right)
    {
        var product = 0;
        for (; right != 0; right >>= 1, left = (left << 1) ^ (left >= 0x80 ? 0x11B : 0))
        {
            product ^= (right & 1) * left;
        }

        return product;
    }
}
