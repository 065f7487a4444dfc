using System.IO.Hashing;
using System.Text;
using Jscd.Actors.Captures;
using Jscd.Channels.Link;
using Jscd.Channels.Loss;
using Jscd.Imaging;
using Jscd.Imaging.Formats;
using Jscd.Jpeg.Codes;
using Jscd.Scenarios.Timing;
using Jscd.Schemes.Messages;
using Jscd.Schemes.Ulp.Parity;
using Jscd.Tests.Support;
using MessagePack;

namespace Jscd.Tests.Files;

public class DamagedFileTests : Scratch
{
    // A damaged size that is within the limit on pixels is believed until the data runs out.
    private const int LargestPictureMegabytes = 512;

    [Fact]
    public Task A_text_pnm() =>
        Damage.Text("P3\n# note\n2 2\n100\n1 2 3 4 5 6\n7 8 9 10 11 100\n", text => Parse(Encoding.UTF8.GetBytes(text)), "^(a|the|not) ");

    [Fact]
    public Task A_binary_pnm() => Damage.Bytes(PnmFormat.Encode(Pictures.Noise(3, 2, 3, 12, seed: 1), 3), Parse);

    [Theory]
    [InlineData("IHDR")]
    [InlineData("IDAT")]
    public Task A_chunk_of_a_deep_png_with_its_crc_made_good(string type)
    {
        byte[] file = DeepPngFormat.Encode(Pictures.Make(9, 7, 3, 16, (x, y, channel) => 300 * (x + y + channel)));
        byte[] Body(string name) => PngChunks.Read(file, Encoding.ASCII.GetBytes(name));
        return Damage.Bytes(Body(type), body =>
            Parse([
                .. PngChunks.Signature,
                .. PngChunks.Chunk("IHDR"u8, type == "IHDR" ? body : Body("IHDR")),
                .. PngChunks.Chunk("IDAT"u8, type == "IDAT" ? body : Body("IDAT")),
            ])
        );
    }

    [SkippableTheory]
    [InlineData("a.png", "-pix_fmt rgba64be -flags +ildct")]
    [InlineData("a.tif", "-pix_fmt rgb48le -compression_algo lzw")]
    [InlineData("a.tif", "-pix_fmt monob")]
    [InlineData("a.bmp", "-pix_fmt bgr24")]
    public Task A_picture_from_ffmpeg(string name, string options)
    {
        Needs.Run("ffmpeg", ["-i", Write("in.ppm", Pictures.Noise(5, 4, 3, 8, seed: 1)), .. options.Split(' '), PathOf(name)]);
        return Damage.Bytes(File.ReadAllBytes(PathOf(name)), Parse, trials: 1000, LargestPictureMegabytes);
    }

    [Fact]
    public Task A_trace() =>
        Damage.Text(
            "0\n3\n3\n8\n20\n1200\n",
            text =>
            {
                var trace = new DeliveryTrace(text, "f");
                Assert.True(trace.TimeOf(trace.FirstChanceFrom(5000)) >= 5000);
            },
            "^f:"
        );

    [Fact]
    public Task A_schedule() =>
        Damage.Text(
            "time_s,ebn0_db,loss\n0,4.5,0\n\"0.04\",2.5,0.1\n1,3,0.05\n",
            text => Assert.InRange(new ChannelSchedule(text, "f").At(50).Loss ?? 0, 0, 1),
            "^f:"
        );

    [Fact]
    public Task A_parity_file() =>
        Damage.Text("44 43\n41,41\n38\n30\n", text => Assert.Equal(6, ParityPattern.FromFile(text, "f", 255, 6).Length), "^f:");

    [Fact]
    public Task A_loss_pattern() =>
        Damage.Text("3 17\n18;40\n200\n", text => Assert.Equal(1, new PatternLoss(text, "f", 0).CountDistribution(255).Sum()), "^f:");

    [Fact]
    public Task A_prefix_code() =>
        Damage.Text(
            "0 00\n1 010\nF/0 011\n3 100 # note\n255 1110\n",
            text => Assert.NotEmpty(PrefixCodeFile.Parse(text, "f").Symbols),
            "^f:"
        );

    // A CRC stops nearly all damage at the door, so it is made good again here.
    [Theory]
    [InlineData("scheme=ldpc ldpc.code=regular-96-48", 0)]
    [InlineData("scheme=ulp ulp.packets=20", 0)]
    [InlineData("scheme=ulp ulp.packets=20", 1)]
    public async Task A_record_of_a_capture_with_its_crc_made_good(string settings, int index)
    {
        string path = PathOf("capture");
        string picture = Write("a.pgm", Pictures.Noise(8, 8, 1, 8, seed: 1));
        await Run(picture, $"{settings} source.bpp=60", "--capture", path);
        byte[][] records = RecordsOf(File.ReadAllBytes(path));
        await Damage.Bytes(
            records[index],
            damaged =>
            {
                records[index] = damaged;
                File.WriteAllBytes(path, [.. records.SelectMany(record => record.Concat(Wire.Pack(Crc32.HashToUInt32(record))))]);
                var capture = new Capture(path);
                Assert.Single(capture.ReadFrames(capture.SetUp(capture.Scenario).Receivers.Length));
            },
            trials: 400
        );
    }

    private static void Parse(byte[] file) =>
        Assert.Equal(PictureFile.ParseAsStored(file, _ => { }).Format, PictureFile.StoredFormat(file));

    private static byte[][] RecordsOf(byte[] capture)
    {
        List<byte[]> records = [];
        for (var reader = new MessagePackReader(capture); !reader.End; reader.Skip())
        {
            records.Add(System.Buffers.BuffersExtensions.ToArray(reader.ReadRaw()));
        }

        return [.. records];
    }
}
