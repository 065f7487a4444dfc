using Jscd.Jpeg2000;
using static Jscd.Tests.Jpeg2000.BigEndian;
using static Jscd.Tests.Jpeg2000.MarkerSegment;

namespace Jscd.Tests.Jpeg2000;

/// <summary>The features of a codestream that our encoder does not use, each held to what OpenJPEG makes of it.</summary>
public class PartOneTests : ForeignStreams
{
    private const string Busy = "-n 3 -r 20,8,1 -t 48,40 -c [16,16],[16,8] -b 8,8";

    private static readonly string[] Orders = ["LRCP", "RLCP", "RPCL", "PCRL", "CPRL"];

    [SkippableTheory]
    [InlineData("-n 3 -r 20,8,1 -t 48,40 -TP R -PLT -TLM -C hello")]
    [InlineData(Busy + " -TP C -p CPRL -SOP -EPH")]
    [InlineData(Busy + " -d 13,7 -T 4,3 -s 2,3 -p RPCL")]
    [InlineData("-n 3 -r 20,8,1 -POC T1=0,0,3,2,3,CPRL/T1=2,0,3,3,3,RLCP")]
    [InlineData("-n 3 -r 20,8,1 -POC T1=0,0,3,3,1,PCRL/T1=0,1,3,3,3,RPCL")]
    [InlineData("-ROI c=1,U=9")]
    [InlineData("-ROI c=0,U=5 -I -r 10", 1)]
    [InlineData("-F 40,30,2,12,s -n 3")]
    [InlineData("-F 40,30,1,16,u -n 3 -M 1")]
    [InlineData("-F 40,30,5,3,s -n 3 -I", 1)]
    [InlineData("-F 48,36,4,8,u@1x1:1x2:3x1:4x4 -mct 0 -n 2 -t 25,19 -c [8,8],[4,4] -p PCRL")]
    [InlineData("-F 48,36,4,8,u@1x1:1x2:3x1:4x4 -mct 0 -n 2 -t 25,19 -c [8,8],[4,4] -p RPCL")]
    public Task Its_options_decode_alike(string options, int tolerance = 0) => AssertBothAgree(Compress(options), tolerance);

    [SkippableFact]
    public async Task Every_set_of_coding_modes_decodes_alike()
    {
        for (var modes = 0; modes < 64; modes++)
        {
            await AssertBothAgree(Compress($"-M {modes} -n 3 -b 32,16 -r 30,10,5,3,{(modes % 3 == 0 ? 2.5 : 1)}"));
        }
    }

    [SkippableFact]
    public async Task Random_offsets_tiles_precincts_and_orders_decode_alike()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 30; trial++)
        {
            var (x, y, levels) = (random.Next(40), random.Next(40), random.Next(4));
            var (width, height) = (random.Next(16, 60), random.Next(16, 60));
            var (tileX, tileY) = (Math.Max(0, x - random.Next(width)), Math.Max(0, y - random.Next(height)));
            var precincts = string.Join(',', Enumerable.Range(0, levels + 1).Select(_ => $"[{8 << random.Next(3)},{8 << random.Next(3)}]"));
            var options = $"-d {x},{y} -T {tileX},{tileY} -t {width},{height} -n {levels + 1} -c {precincts} -p {Orders[trial % 5]} -r 6,1";
            await AssertBothAgree(Compress(options + (trial % 2 == 0 ? "" : " -I")), trial % 2);
        }
    }

    [SkippableTheory]
    [InlineData(true)]
    [InlineData(false)]
    public Task Packed_headers_decode_alike(bool inMain) =>
        AssertBothAgree(new StreamParts(Compress("-n 3 -r 20,8,1 -t 48,40 -b 8,8 -TP R -SOP -EPH")).WithPackedHeaders(inMain).Join());

    [SkippableFact]
    public async Task A_tile_or_a_component_may_have_settings_of_its_own()
    {
        StreamParts stream = new(Compress(Busy)),
            other = new(Compress("-n 4 -I -r 9,4 -t 48,40 -p PCRL -M 9 -mct 0"));

        // The main header says it all by component, and its defaults are wrong. A tile's defaults must outrank both.
        foreach (byte component in new byte[] { 0, 1, 2 })
        {
            stream.Main.Add(new(Coc, [component, 1, .. stream[Cod][5..]]));
            stream.Main.Add(new(Qcc, [component, .. stream[Qcd]]));
            other.Parts[4].Header.Add(new(Coc, [component, 0, .. other[Cod][5..]]));
        }

        (stream[Cod][6], stream[Qcd][1]) = (3, 0x20);
        other.Parts[1].Header.AddRange([new(Cod, other[Cod]), new(Qcd, other[Qcd])]);
        other.Parts[4].Header.InsertRange(0, [new(Cod, [.. other[Cod][..8], 0, 0]), new(Qcd, other[Qcd])]);
        (stream.Parts[1], stream.Parts[4]) = (other.Parts[1], other.Parts[4]);
        stream.Parts.Reverse();
        await AssertBothAgree(stream.Join(), tolerance: 1);
    }

    [SkippableFact]
    public async Task Derived_step_sizes_decode_alike()
    {
        var stream = new StreamParts(Compress("-I -n 4 -r 5"));
        var steps = stream[Qcd];
        stream.Main[stream.Main.FindIndex(segment => segment.Marker == Qcd)] = new(Qcd, [(byte)(steps[0] - 1), steps[1], steps[2]]);
        await AssertBothAgree(stream.Join(), tolerance: 1);
    }

    [SkippableFact]
    public async Task Mixed_depths_and_signs_decode_alike()
    {
        var stream = new StreamParts(Compress("-mct 0"));
        (stream[Siz][36], stream[Siz][39], stream[Siz][42]) = (19, 0x80 | 11, 4);
        await AssertBothAgree(stream.Join());
    }

    [SkippableTheory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(4)]
    public void A_region_of_interest_is_scaled_down_and_its_background_is_not(int modes)
    {
        // With no wavelet each sample is a coefficient. Planes moved from the step size to the shift make the larger ones a region.
        var stream = new StreamParts(Compress($"-n 1 -mct 0 -M {modes}"));
        var before = Jpeg2000Decoder.Decode(stream.Join()).Picture.GetPlane(1).ToArray().Select(sample => sample - 128);
        stream.Main.AddRange([new(Rgn, [1, 0, 4]), new(Qcc, [1, stream[Qcd][0], (byte)(stream[Qcd][1] - (4 << 3))])]);
        var after = Jpeg2000Decoder.Decode(stream.Join()).Picture.GetPlane(1).ToArray().Select(sample => sample - 128);
        Assert.Equal(before.Select(value => Math.Abs(value) >= 16 ? value / 16 : value), after);
    }

    [SkippableFact]
    public async Task Changes_of_progression_add_up_over_tile_parts_and_skip_what_was_sent()
    {
        var stream = new StreamParts(Compress("-n 3 -r 20,8,1 -TP L"));
        stream[Cod][1] = 4;
        stream.Parts[0].Header.Add(new(Poc, [0, 0, .. U16(1), 2, 3, 0, 0, 0, .. U16(1), 3, 3, 1]));
        stream.Parts[1].Header.Add(new(Poc, [0, 0, .. U16(3), 3, 3, 0]));
        await AssertBothAgree(stream.Join());
    }
}
