using System.Text.RegularExpressions;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Tests.Support;

namespace Jscd.Tests.Jpeg2000;

public class CodecTests
{
    internal static Jpeg2000Options RandomOptions(Random random) =>
        new()
        {
            CodeblockSize = 4 << random.Next(5),
            Layers = random.Next(1, 6),
            Levels = random.Next(9),
            PrecinctSize = random.Next(2) == 0 ? 32768 : 8 << random.Next(4),
            Progression = (ProgressionOrder)random.Next(2),
            StartOfPacketMarkers = random.Next(2) == 0,
            EndOfHeaderMarkers = random.Next(2) == 0,
        };

    internal static Picture RandomPicture(Random random, int depth) =>
        Pictures.Noise(
            random.Next(3) == 0 ? random.Next(1, 4) : random.Next(1, 90),
            random.Next(3) == 0 ? random.Next(1, 4) : random.Next(1, 90),
            1 + (2 * random.Next(2)),
            depth,
            random.Next()
        );

    [Fact]
    [Trait("Kind", "Kernel")]
    public void Any_picture_survives_lossless_coding_exactly_and_unlimited_lossy_coding_nearly()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 80; trial++)
        {
            var picture = RandomPicture(random, random.Next(1, 17));
            var options = RandomOptions(random) with { Lossless = trial % 2 == 0, BitsPerPixel = 100_000 };
            var result = Jpeg2000Decoder.Decode(Jpeg2000Encoder.Encode(picture, options));
            Assert.InRange(Pictures.PeakDifference(picture, result.Picture), 0, options.Lossless ? 0 : 4);
            Assert.Equal((0, false), (result.DiscardedPasses, result.Truncated));
        }
    }

    [Fact]
    public void The_harshest_colours_survive_lossless_coding()
    {
        var picture = Pictures.Make(64, 64, 3, 16, (x, y, channel) => (x % 4 == 2) ^ (y % 4 == 2) ^ (channel == 1) ? 65535 : 0);
        Assert.Equal(
            0,
            Pictures.PeakDifference(
                picture,
                Jpeg2000Decoder.Decode(Jpeg2000Encoder.Encode(picture, new Jpeg2000Options { Lossless = true })).Picture
            )
        );
    }

    [Fact]
    public void A_codestream_fills_its_budget_and_never_passes_it()
    {
        var random = new Random(2);
        for (var trial = 0; trial < 30; trial++)
        {
            var options = RandomOptions(random) with { BitsPerPixel = 0.5 + random.NextDouble(), PrecinctSize = 64 };
            var budget = (int)(options.BitsPerPixel * 192 * 192 / 8);
            Assert.InRange(Jpeg2000Encoder.Encode(Pictures.Small, options).Length, 0.99 * budget, budget);
        }
    }

    [Fact]
    public void A_rate_too_low_for_the_headers_is_refused_with_one_that_works()
    {
        var picture = Pictures.Noise(3, 1, 1, 8, seed: 1);
        var message = Assert.Throws<InvalidInputException>(() => Jpeg2000Encoder.Encode(picture, new Jpeg2000Options())).Message;
        var least = double.Parse(Regex.Match(message, @"least rate is ([\d.]+)").Groups[1].Value, null);
        Assert.NotEmpty(Jpeg2000Encoder.Encode(picture, new Jpeg2000Options { BitsPerPixel = least }));
        Assert.Throws<InvalidInputException>(() => Jpeg2000Encoder.Encode(picture, new Jpeg2000Options { BitsPerPixel = least - 0.001 }));
    }

    [Fact]
    public void Each_quality_layer_is_as_good_as_a_stream_made_for_its_size()
    {
        var layered = Jpeg2000Encoder.Encode(Pictures.Camera, new Jpeg2000Options { Layers = 3 });
        foreach (var bpp in new[] { 0.25, 0.5 })
        {
            var cut = Jpeg2000Decoder.Decode(layered.AsMemory(0, (int)(bpp * 512 * 512 / 8)));
            var made = Jpeg2000Decoder.Decode(Jpeg2000Encoder.Encode(Pictures.Camera, new Jpeg2000Options { BitsPerPixel = bpp }));
            Assert.True(cut.Truncated);
            Assert.Equal(PictureQuality.PsnrDb(Pictures.Camera, made.Picture), PictureQuality.PsnrDb(Pictures.Camera, cut.Picture), 0.05);
        }
    }

    [Fact]
    public void Damage_after_the_main_header_never_throws_and_damage_in_it_throws_only_our_error()
    {
        var random = new Random(3);
        var picture = Pictures.Crop(Pictures.Sample("coffee.png"), 200, 100, 50, 40);
        for (var trial = 0; trial < 600; trial++)
        {
            var stream = Jpeg2000Encoder.Encode(picture, RandomOptions(random) with { BitsPerPixel = 40, PrecinctSize = 32 });
            var packetsStart = MainHeaderReader.Read(stream).PacketsStart;
            var hitsHeader = trial % 3 == 0;
            for (var hits = hitsHeader ? 1 : random.Next(1, 200); hits > 0; hits--)
            {
                stream[hitsHeader ? random.Next(packetsStart) : random.Next(packetsStart, stream.Length)] = (byte)(
                    random.Next(4) == 0 ? 255 : random.Next(256)
                );
            }

            var error = Record.Exception(() => Jpeg2000Decoder.Decode(stream.AsMemory(0, random.Next(packetsStart, stream.Length))));
            Assert.True(error is null || (hitsHeader && error is InvalidInputException), error?.ToString());
        }
    }
}
