using Jscd.Actors.Measurement;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg;
using Jscd.Jpeg.Codes;
using Jscd.Jpeg.Scan;
using Jscd.Jpeg.Transform;
using Jscd.Tests.Support;

namespace Jscd.Tests.Jpeg;

public sealed class JpegCodecTests
{
    private static readonly Picture Colour = Pictures.Crop(Pictures.Sample("astronaut.png"), 180, 60, 75, 53);

    [Fact]
    [Trait("Kind", "Kernel")]
    public void The_DCT_matches_the_standards_sum_and_its_inverse_undoes_it()
    {
        var random = new Random(3);
        float[] samples = [.. Enumerable.Range(0, 64).Select(_ => random.Next(-128, 128))],
            coefficients = new float[64],
            back = new float[64];
        Dct.Forward(samples, coefficients);
        Dct.Inverse(coefficients, back);
        Assert.All(Dct.ReferenceForward(samples).Zip(coefficients), pair => Assert.Equal(pair.First, pair.Second, 1e-3));
        Assert.All(samples.Zip(back), pair => Assert.Equal(pair.First, pair.Second, 1e-3));
    }

    [Fact]
    [Trait("Kind", "Kernel")]
    public void Every_processor_makes_the_same_picture_of_a_damaged_scan()
    {
        CodedScan scan = new JpegEncoder(Colour, true, 2).Encode(300, ScanCodes.Huffman, ScanSyntax.Standard).Scan;
        scan.Intervals[3] = default;
        Assert.StartsWith("a4e7813d50b3182c", Meter.Hash(JpegDecoder.Decode(scan).Picture));
    }

    [Theory]
    [InlineData(1, 1, 1, 8)]
    [InlineData(1, 1, 3, 1)]
    [InlineData(9, 17, 3, 8)]
    [InlineData(33, 2, 1, 16)]
    [InlineData(7, 20, 3, 12)]
    public void Noise_comes_back_in_its_own_format_from_a_file_and_from_a_partitioned_scan(int width, int height, int channels, int depth)
    {
        Picture noise = Pictures.Noise(width, height, channels, depth, seed: 5);
        var encoder = new JpegEncoder(noise, halvesChroma: false, restartMcus: 2);
        CodedScan standard = encoder.Encode(Quantiser.FinestScale, ScanCodes.Huffman, ScanSyntax.Standard).Scan;
        CodedScan partitioned = encoder.Encode(Quantiser.FinestScale, VlcLink.Defaults.Codes, ScanSyntax.Partitioned).Scan;
        Picture fromFile = JpegDecoder.Decode(JpegFileReader.Read(JpegFileWriter.Write(standard))).Picture;
        Assert.InRange(Pictures.PeakDifference(noise, fromFile), 0, 3 * noise.Format.MaxValue / 255);
        Assert.Equal(0, Pictures.PeakDifference(fromFile, JpegDecoder.Decode(partitioned).Picture));
        Assert.Throws<InvalidInputException>(() => JpegFileWriter.Write(partitioned));
    }

    [Theory]
    [InlineData(2000)]
    [InlineData(9000)]
    public void Rate_control_fills_its_budget(int bytes)
    {
        EncodedPicture coded = new JpegEncoder(Pictures.Small, true, 0).EncodeToFit(
            trial => JpegFileWriter.Write(trial.Scan).Length <= bytes,
            ScanCodes.Huffman,
            ScanSyntax.Standard
        );
        Assert.InRange(JpegFileWriter.Write(coded.Scan).Length, 0.98 * bytes, bytes);
    }

    [Fact]
    public void A_lost_interval_is_painted_over_from_its_neighbours()
    {
        Picture ramp = Pictures.Make(48, 24, 1, 8, (x, y, _) => 20 + x + (2 * y));
        CodedScan scan = new JpegEncoder(ramp, true, 2).Encode(Quantiser.FinestScale, ScanCodes.Huffman, ScanSyntax.Standard).Scan;
        scan.Intervals[4] = default;
        (Picture shown, int[] kept) = JpegDecoder.Decode(scan);
        Assert.Equal([2, 2, 2, 2, 0, 2, 2, 2, 2], kept);
        Assert.InRange(Pictures.PeakDifference(ramp, shown), 0, 2);
    }

    [Fact]
    public void A_lost_restart_marker_costs_only_the_interval_after_it()
    {
        byte[] file = JpegFileWriter.Write(
            new JpegEncoder(Pictures.Small, true, 24).Encode(1024, ScanCodes.Huffman, ScanSyntax.Standard).Scan
        );
        file[file.AsSpan().IndexOf((ReadOnlySpan<byte>)[0xFF, 0xD3])] = 0;
        int[] kept = JpegDecoder.Decode(JpegFileReader.Read(file)).KeptBlocks;
        Assert.Equal(0, kept[4]);
        Assert.All(kept[..3].Concat(kept[5..]), blocks => Assert.Equal(24, blocks));
    }

    [Fact]
    public Task A_damaged_file_gives_a_picture_or_a_refusal() =>
        Damage.Bytes(
            JpegFileWriter.Write(new JpegEncoder(Colour, true, 3).Encode(1024, ScanCodes.Huffman, ScanSyntax.Standard).Scan),
            file => JpegDecoder.Decode(JpegFileReader.Read(file)),
            trials: 600
        );
}
