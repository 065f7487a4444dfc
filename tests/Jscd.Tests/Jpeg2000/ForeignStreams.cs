using Jscd.Imaging;
using Jscd.Tests.Support;

namespace Jscd.Tests.Jpeg2000;

/// <summary>For tests that have OpenJPEG write a stream, or decode one beside us.</summary>
public abstract class ForeignStreams : Scratch
{
    private static readonly Lazy<Picture> Photo = new(() => Pictures.Crop(Pictures.Sample("coffee.png"), 150, 50, 101, 67));

    /// <summary>Compresses a small photograph, or with <c>-F</c> noise of that format.</summary>
    protected byte[] Compress(string options)
    {
        var input = Write("in.ppm", Photo.Value);
        var arguments = options.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        if (arguments is ["-F", var format, ..])
        {
            File.WriteAllBytes(input = PathOf("in.raw"), Noise(format));
        }

        Needs.Run("opj_compress", ["-i", input, "-o", PathOf("theirs.j2k"), .. arguments]);
        return File.ReadAllBytes(PathOf("theirs.j2k"));
    }

    protected string Write(byte[] stream)
    {
        var path = NewPath() + (stream is [0, ..] ? ".jp2" : ".j2k");
        File.WriteAllBytes(path, stream);
        return path;
    }

    protected async Task AssertBothAgree(byte[] stream, int tolerance = 0)
    {
        var path = Write(stream);
        var report = (await Jscd("decode", path, $"{path}-ours.pgx", "--json")).Json;
        Assert.Equal((0, false), (report.Number("discarded_passes"), report["truncated"]!.GetValue<bool>()));
        Needs.Run("opj_decompress", "-i", path, "-o", $"{path}-theirs.pgx");
        var (ours, theirs) = (Pgx.ReadAll($"{path}-ours"), Pgx.ReadAll($"{path}-theirs"));
        Assert.NotEmpty(theirs);
        Assert.Equal(theirs.Length, ours.Length);
        Assert.All(theirs.Zip(ours), pair => Assert.InRange(pair.First.ErrorOf(pair.Second).Peak, 0, tolerance));
    }

    // Width, height, components, depth and sign, and then each component's subsampling.
    private static byte[] Noise(string format)
    {
        var fields = format.Split('@')[0].Split(',');
        int[] numbers = [.. fields[..4].Select(field => int.Parse(field, null))];
        var (random, depth) = (new Random(1), numbers[3]);
        var lowest = fields[4] == "s" ? -(1 << (depth - 1)) : 0;
        return
        [
            .. Enumerable
                .Range(0, numbers[0] * numbers[1] * numbers[2])
                .Select(_ => lowest + random.Next(1 << depth))
                .SelectMany(sample => depth > 8 ? new[] { (byte)(sample >> 8), (byte)sample } : [(byte)sample]),
        ];
    }
}
