using System.Text;
using System.Text.RegularExpressions;

namespace Jscd.Tests.Jpeg2000;

/// <summary>One component, as read from a PGX file.</summary>
internal sealed record Pgx((bool IsSigned, int Depth, int Width, int Height) Format, int[] Samples)
{
    public static Pgx Read(string path)
    {
        var bytes = File.ReadAllBytes(path);
        var header = Regex.Match(Encoding.Latin1.GetString(bytes), @"^PG ML *([-+]?) *(\d+) (\d+) (\d+)\r?\n");
        int Number(int group) => int.Parse(header.Groups[group].Value, null);
        var (isSigned, size) = (
            header.Groups[1].Value == "-",
            Number(2) <= 8 ? 1
            : Number(2) <= 16 ? 2
            : 4
        );
        int Sample(byte[] parts) => parts.Skip(1).Aggregate(isSigned ? (sbyte)parts[0] : (int)parts[0], (high, low) => (high << 8) | low);
        return new Pgx((isSigned, Number(2), Number(3), Number(4)), [.. bytes.Skip(header.Length).Chunk(size).Select(Sample)]);
    }

    /// <summary>Reads <c>stem_0.pgx</c>, <c>stem_1.pgx</c> and so on.</summary>
    public static Pgx[] ReadAll(string stem) =>
        [.. Enumerable.Range(0, 1 << 14).Select(component => $"{stem}_{component}.pgx").TakeWhile(File.Exists).Select(Read)];

    public (int Peak, double MeanSquare) ErrorOf(Pgx other)
    {
        Assert.Equal((Format, Samples.Length), (other.Format, other.Samples.Length));
        int[] errors = [.. Samples.Zip(other.Samples, (left, right) => Math.Abs(left - right)).DefaultIfEmpty()];
        return (errors.Max(), errors.Average(error => (double)error * error));
    }
}
