using Jscd.Imaging;
using Jscd.Jpeg;
using Jscd.Jpeg.Codes;
using Jscd.Jpeg.Scan;
using Jscd.Jpeg.Transform;
using Jscd.Jpeg2000;
using Jscd.Schemes;
using Jscd.Schemes.Messages;
using Jscd.Schemes.Vlc;
using Jscd.Tests.Support;
using Xunit.Abstractions;

namespace Jscd.Tests.Video;

public class YCbCrCodingTests(ITestOutputHelper log) : Scratch
{
    private static readonly Chroma[] Samplings = [Chroma.YCbCr420, Chroma.YCbCr422, Chroma.YCbCr444];

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 33)]
    [InlineData(67, 35)]
    public void Both_codecs_keep_each_plane_at_its_own_size(int width, int height)
    {
        var random = new Random(1);
        foreach (PictureFormat format in Samplings.Select(chroma => new PictureFormat(width, height, 3, 8, chroma)))
        {
            // Noise would not survive a second subsampling, nor the clipping of a trip through RGB.
            ushort[][] planes = [.. format.NewPlanes().Select(plane => Array.ConvertAll(plane, _ => (ushort)random.Next(256)))];
            var noise = new Picture(format, planes);
            byte[] codestream = Jpeg2000Encoder.Encode(noise, new Jpeg2000Options { Lossless = true, PrecinctSize = 16 });
            Assert.Equal(0, Pictures.PeakDifference(noise, Jpeg2000Decoder.DecodeFrame(codestream).Picture.As(format)!));

            var encoder = new JpegEncoder(noise, halvesChroma: true, restartMcus: 2);
            CodedScan scan = encoder.Encode(Quantiser.FinestScale, ScanCodes.Huffman, ScanSyntax.Standard).Scan;
            byte[] headers = new VlcHeaders(scan.Format.Layout, Quantiser.FinestScale, scan.Intervals, [], null).ToBytes();
            CodedScan received = VlcHeaders.Parse(headers, scan.Data.Length).ScanOf(scan.Data, ScanCodes.Huffman);
            Assert.InRange(Pictures.PeakDifference(noise, JpegDecoder.Decode(received).Picture.As(format)!), 0, 2);
        }
    }

    [SkippableTheory]
    [InlineData(176, 144)]
    [InlineData(131, 77)]
    public void OpenJPEG_reads_the_same_planes(int width, int height)
    {
        foreach (Picture frame in Samplings.Select(chroma => Clips.Frame(width, height, chroma)))
        {
            byte[] codestream = Jpeg2000Encoder.Encode(frame, new Jpeg2000Options { BitsPerPixel = 2, PrecinctSize = 64, Layers = 2 });
            Assert.InRange(codestream.Length, 0.95 * width * height / 4, width * height / 4);
            File.WriteAllBytes(PathOf("ours.j2k"), codestream);
            Picture ours = Jpeg2000Decoder.DecodeFrame(codestream).Picture.As(frame.Format)!;
            Assert.InRange(PictureQuality.PsnrDb(frame, ours), 36, 50);
            Write("ours.pgx", ours);
            for (int component = 0; component < 3; component++)
            {
                // Asked for all three, it would turn them into RGB.
                Needs.Run("opj_decompress", "-i", PathOf("ours.j2k"), "-c", $"{component}", "-o", PathOf("theirs.pgx"));
                byte[] theirs = File.ReadAllBytes(PathOf("theirs_0.pgx")),
                    mine = File.ReadAllBytes(PathOf($"ours_{component}.pgx"));
                Assert.Equal(theirs, mine, (left, right) => Math.Abs(left - right) <= 1);
            }
        }
    }

    [SkippableFact]
    public void At_the_size_of_OpenJPEGs_file_we_match_its_quality()
    {
        Picture frame = Clips.Frame(176, 144, Chroma.YCbCr420);
        File.WriteAllBytes(PathOf("in.raw"), Clips.SampleBytes(frame));
        string[] options = "-F 176,144,3,8,u@1x1:2x2:2x2 -mct 0 -I -M 20 -b 32,32 -r 24".Split(' ');
        Needs.Run("opj_compress", ["-i", PathOf("in.raw"), "-o", PathOf("theirs.j2k"), .. options]);
        byte[] theirs = File.ReadAllBytes(PathOf("theirs.j2k")),
            ours = Jpeg2000Encoder.Encode(frame, new Jpeg2000Options { BitsPerPixel = 8.0 * theirs.Length / frame.Format.Pixels });
        double PsnrDb(byte[] codestream) => PictureQuality.PsnrDb(frame, Jpeg2000Decoder.DecodeFrame(codestream).Picture.As(frame.Format)!);
        log.WriteLine($"{theirs.Length} bytes: {PsnrDb(ours):0.000} dB against {PsnrDb(theirs):0.000}");
        Assert.InRange(PsnrDb(ours) - PsnrDb(theirs), -0.05, 0.5);
    }

    [Fact]
    public void The_public_decoder_gives_no_planes_of_unequal_size()
    {
        byte[] codestream = Jpeg2000Encoder.Encode(Clips.Frame(16, 16, Chroma.YCbCr420), new Jpeg2000Options { Lossless = true });
        Assert.Equal(new PictureFormat(16, 16, 3, 8), Jpeg2000Decoder.Decode(codestream).Picture.Format);
    }

    [Fact]
    public void Only_planes_of_the_same_geometry_are_relabelled()
    {
        Picture rgb = Clips.Rgb(6, 4);
        var full = new PictureFormat(6, 4, 3, 8, Chroma.YCbCr444);
        Assert.Equal(full, rgb.As(full)!.Format);
        Assert.Equal(Clips.SampleBytes(rgb), Clips.SampleBytes(rgb.As(full)!));
        PictureFormat[] others = [new(6, 4, 3, 8, Chroma.YCbCr422), new(4, 6, 3, 8), new(6, 4, 1, 8), new(6, 4, 3, 10)];
        Assert.All(others, format => Assert.Null(rgb.As(format)));
    }

    [Fact]
    public void SSIM_weights_the_planes_by_their_samples()
    {
        Picture frame = Clips.Frame(64, 48, Chroma.YCbCr420),
            grey = Picture.MidGrey(frame.Format);
        double Of(int channel)
        {
            PictureFormat plane = frame.Format.PlaneFormat(channel);
            return PictureQuality.Ssim(new Picture(plane, [[.. frame.GetPlane(channel)]]), Picture.MidGrey(plane));
        }

        Assert.Equal(((4 * Of(0)) + Of(1) + Of(2)) / 6, PictureQuality.Ssim(frame, grey), 12);
    }

    [Theory]
    [InlineData("scheme=ldpc channel.ebn0-db=4.5")]
    [InlineData("scheme=chase channel.ebn0-db=7")]
    [InlineData("scheme=vlc channel.ebn0-db=7")]
    [InlineData(
        "scheme=ulp ulp.packet-bytes=15 ulp.matrices=1 ulp.parity=38x15 source.codeblock=16 "
            + "channel.model=fixed-loss channel.lost-packets=39"
    )]
    public void Every_scheme_carries_a_frame(string settings)
    {
        var link = new PlainLink(settings);
        Picture frame = Clips.Frame(176, 144, Chroma.YCbCr420);
        SourceStream sent = link.Setup.Scheme.CreateSourceEncoder().Encode(0, frame);
        (List<Exchange> exchanges, Rendering? rendering) = link.Decode(link.Transmit(sent));
        Assert.Equal(0, link.Setup.Scheme.CreateAuditor().Audit(sent, exchanges).BitErrors);
        Assert.InRange(PictureQuality.PsnrDb(frame, rendering!.Picture.As(frame.Format)!), 30, 45);
    }
}
