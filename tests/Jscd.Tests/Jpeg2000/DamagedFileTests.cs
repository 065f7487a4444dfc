using System.Diagnostics;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Tests.Support;
using static Jscd.Tests.Jpeg2000.BigEndian;
using static Jscd.Tests.Jpeg2000.MarkerSegment;

namespace Jscd.Tests.Jpeg2000;

public class DamagedFileTests : ForeignStreams
{
    private static readonly Picture Tiny = Pictures.Crop(Pictures.Sample("coffee.png"), 200, 100, 24, 20);

    private static byte[] Ours =>
        Jpeg2000Encoder.Encode(
            Tiny,
            new()
            {
                BitsPerPixel = 12,
                Layers = 2,
                Levels = 2,
                StartOfPacketMarkers = true,
                EndOfHeaderMarkers = true,
            }
        );

    [Fact]
    public void Damage_to_our_streams_and_to_JP2_boxes_gives_a_picture_or_our_error()
    {
        byte[] grey = Jpeg2000Encoder.Encode(Pictures.Noise(9, 7, 1, 8, seed: 1), new() { Lossless = true });
        AssertSurvivesDamage(
            new StreamParts(Ours).WithPackedHeaders(inMain: true).Join(),
            new StreamParts(Ours).WithPackedHeaders(inMain: false).Join(),
            Jp2(Ours, ColourBox(18), Box("cdef", U16(3, 0, 0, 3, 1, 1, 0, 2, 0, 1))),
            Jp2(grey, ColourBox(16), Jp2Tests.PaletteBoxes),
            Jp2(Ours, Jp2Tests.ProfileBox("RGB ", [.. "para"u8, .. U32(0, 1 << 16, 157286, 62119, 3417)]))
        );
    }

    [SkippableFact]
    public void Damage_to_other_encoders_streams_gives_a_picture_or_our_error() =>
        AssertSurvivesDamage(
            Compress("-n 3 -r 60,30 -t 48,40 -d 5,3 -TP R -p RPCL -c [16,16] -SOP -M 63"),
            Compress("-n 3 -r 20 -I -M 41 -ROI c=0,U=4 -POC T1=0,0,1,2,3,CPRL/T1=2,0,1,3,3,RLCP"),
            Compress("-F 24,12,4,12,s@1x1:2x2:2x2:3x1 -mct 0 -n 2 -M 1 -p PCRL")
        );

    [SkippableTheory]
    [InlineData("p0_02")]
    [InlineData("p0_13")]
    [InlineData("p1_06")]
    public void Damage_to_conformance_files_gives_a_picture_or_our_error(string name) =>
        AssertSurvivesDamage(File.ReadAllBytes(Needs.Shared($"conformance/{name}.j2k")));

    [SkippableTheory]
    [InlineData("-n 1")]
    [InlineData("-n 1 -M 1")]
    [InlineData("-n 4 -t 32,32 -p PCRL")]
    public void The_more_of_a_file_is_left_the_better_its_picture(string options)
    {
        var stream = Compress(options);
        var whole = Jpeg2000Decoder.Decode(stream).Picture;
        Jpeg2000Result[] cuts =
        [
            .. Enumerable.Range(1, 19).Select(part => Jpeg2000Decoder.Decode(stream.AsMemory(0, stream.Length * part / 20))),
        ];
        double[] psnrs = [.. cuts.Select(cut => PictureQuality.PsnrDb(whole, cut.Picture))];
        Assert.All(cuts, cut => Assert.Equal((true, 0), (cut.Truncated, cut.DiscardedPasses)));
        Assert.All(cuts.Zip(cuts.Skip(1)), pair => Assert.True(pair.Second.Passes > pair.First.Passes));
        Assert.All(psnrs.Zip(psnrs.Skip(1)), pair => Assert.True(pair.Second > pair.First - 0.05, string.Join(' ', psnrs)));
    }

    [SkippableFact]
    public async Task A_tile_with_a_damaged_header_is_grey_and_the_others_are_whole()
    {
        var stream = new StreamParts(Compress("-n 3 -t 64,64"));
        var expected = Jpeg2000Decoder.Decode(stream.Join()).Picture;
        stream.Parts[0].Header.Add(new(Cod, [9]));
        var outcome = await Jscd("decode", Write(stream.Join()), PathOf("a.ppm"));
        Assert.Contains("1 of 4 tiles were lost", outcome.Error);
        var patched = Pictures.Make(101, 67, 3, 8, (x, y, channel) => x < 64 && y < 64 ? 128 : expected.GetPlane(channel)[(y * 101) + x]);
        Assert.Equal(0, Pictures.PeakDifference(patched, PictureFile.Read(PathOf("a.ppm"))));
    }

    [Fact]
    public async Task With_SOP_markers_a_damaged_packet_header_costs_only_its_own_precinct()
    {
        var stream = Ours;
        var start = CodestreamIndex.OfCodestream(stream).PacketEnds[1].Body;
        stream.AsSpan(start + 6, 3).Fill(0xFE);
        Assert.Contains("2 of 18 packets were lost", (await Jscd("decode", Write(stream), PathOf("a.png"))).Error);
    }

    [SkippableFact]
    public void A_wrong_segmentation_symbol_drops_its_bit_plane_and_those_below()
    {
        var stream = Compress("-n 1 -M 32");
        var whole = Jpeg2000Decoder.Decode(stream).Picture;
        var block = CodestreamIndex.OfCodestream(stream).Chunks[0];
        stream[block.Offset + (block.Length * 9 / 10)] ^= 0x10;
        var result = Jpeg2000Decoder.Decode(stream);
        Assert.Equal(3, result.DiscardedPasses);
        Assert.Equal(1, Pictures.PeakDifference(whole, result.Picture));
    }

    [Fact]
    public async Task A_damaged_box_is_reported_and_the_codestream_is_still_decoded()
    {
        var file = Jp2(Ours, ColourBox(16));
        file[32] = 0x7F;
        Assert.Contains("the JP2 boxes are damaged", (await Jscd("decode", Write(file), PathOf("a.png"))).Error);
        Assert.Equal(0, Pictures.PeakDifference(Jpeg2000Decoder.Decode(Ours).Picture, PictureFile.Read(PathOf("a.png"))));
    }

    [Theory]
    [InlineData(Siz, 0, 0x40, "high-throughput")]
    [InlineData(Cod, 8, 0x40, "high-throughput")]
    [InlineData(Siz, 0, 0x80, "Part 2")]
    [InlineData(Siz, 34, 0x7F, "components, and the limit is 16384")]
    [InlineData(Siz, 36, 37, "38 bits in a sample")]
    [InlineData(Siz, 3, 0x7F, "tiles, and the limit is 65535")]
    public async Task What_is_beyond_Part_1_or_a_limit_is_refused_by_name(int marker, int field, byte value, string cause)
    {
        var stream = new StreamParts(Ours);
        stream[marker][field] = value;
        (await Jscd("decode", Write(stream.Join()), PathOf("a.png"))).AssertRefused(cause);
    }

    [Theory]
    [InlineData(1 << 30, 3, 1, "pixels")]
    [InlineData(8192, 0, 1, "codeblocks and precincts in a tile")]
    [InlineData(4096, 2, 60_000, "once for each layer")]
    public void A_limit_is_met_before_anything_large_is_allocated(int side, byte blockSize, int layers, string cause)
    {
        var stream = new StreamParts(Ours);
        U32(side, side, 0, 0, side, side).CopyTo(stream[Siz], 2);
        U16(layers).CopyTo(stream[Cod], 2);
        stream[Cod][6] = stream[Cod][7] = blockSize;
        var before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => Jpeg2000Decoder.Decode(stream.Join())).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
    }

    // Half the hits fall among the first bytes, where the headers are.
    private static void AssertSurvivesDamage(params byte[][] files)
    {
        var random = new Random(files[0].Length);
        var pictures = 0;
        for (var trial = 0; trial < 300 * files.Length; trial++)
        {
            var file = files[trial % files.Length].ToList();
            for (var hits = random.Next(1, 5); hits > 0; hits--)
            {
                var place = random.Next(random.Next(2) == 0 ? Math.Min(file.Count, 200) : file.Count);
                file[place] = (byte)(
                    random.Next(3) switch
                    {
                        0 => file[place] ^ (1 << random.Next(8)),
                        1 => random.Next(-1, 3),
                        _ => random.Next(256),
                    }
                );
                file.RemoveRange(place, random.Next(12) == 0 ? random.Next(file.Count - place) : 0);
            }

            pictures += Survives([.. file], trial) ? 1 : 0;
        }

        Assert.InRange(pictures, 30 * files.Length, 299 * files.Length);
    }

    // A size that has grown within the limits is honest work, so time and memory are judged against the samples that it claims.
    private static bool Survives(byte[] file, int trial)
    {
        var samples = ClaimedSamples(file);
        if (samples > 1 << 22)
        {
            return false;
        }

        var (clock, before) = (Stopwatch.StartNew(), GC.GetAllocatedBytesForCurrentThread());
        Exception?[] errors =
        [
            Record.Exception(() => Jpeg2000Decoder.Decode(file)),
            Record.Exception(() => Jpeg2000Decoder.DecodeFrame(file)),
        ];
        Assert.All(errors, error => Assert.True(error is null or InvalidInputException, $"trial {trial}: {error}"));
        Assert.InRange(clock.Elapsed.TotalSeconds, 0, 20);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, (32 << 20) + (500 * samples));
        return errors[0] is null;
    }

    private static long ClaimedSamples(byte[] file)
    {
        try
        {
            var grid = HeaderSettings
                .ReadMain(new ByteReader(file.AsMemory(Math.Max(0, file.AsSpan().IndexOf(HeaderSettings.Signature)))))
                .Grid;
            return Enumerable.Range(0, grid.Components.Length).Sum(component => (long)grid.SamplesIn(grid.Image, component).Samples);
        }
        catch (InvalidInputException)
        {
            return 0;
        }
    }
}
