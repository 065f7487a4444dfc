using System.Text.RegularExpressions;
using Jscd.Core;
using Jscd.Fec.Ldpc;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Fec.Ldpc.Standards;
using Jscd.Tests.Support;

namespace Jscd.Tests.Fec;

public class NrRateMatchingTests
{
    // The block of DPDK's three HARQ files: base graph 1, lifting size 176, 8 fillers, and QPSK.
    private const int HarqBits = (22 * 176) - 8;

    private static LdpcCode HarqCode => CodeCatalog.Get($"nr-4640-{HarqBits}").ForBitsPerSymbol(2).Mother;

    [Theory]
    [InlineData(300, 292, 2, 40)]
    [InlineData(300, 293, 1, 14)]
    [InlineData(1000, 670, 2, 72)]
    [InlineData(1000, 671, 1, 32)]
    [InlineData(8000, 3824, 2, 384)]
    [InlineData(8000, 3825, 1, 176)]
    [InlineData(15360, 3840, 2, 384)]
    [InlineData(15359, 3840, 1, 176)]
    [InlineData(2000, 192, 2, 32)]
    [InlineData(2000, 193, 2, 26)]
    [InlineData(2000, 560, 2, 72)]
    [InlineData(2000, 561, 2, 64)]
    [InlineData(2000, 641, 2, 72)]
    public void The_base_graph_and_lifting_size_change_where_the_standard_says(int sent, int information, int baseGraph, int lifting) =>
        Assert.Equal(new NrGraph(baseGraph, lifting), NrGraph.For(new(sent, information)));

    [SkippableTheory]
    [InlineData(1, 22)]
    [InlineData(2, 10)]
    public void All_51_lifting_sizes_have_the_published_shifts_and_an_encoder(int baseGraph, int informationColumns)
    {
        int[] seeds = [2, 3, 5, 7, 9, 11, 13, 15];
        var liftings = seeds.SelectMany((seed, set) => Enumerable.Range(0, 8).Select(power => (Z: seed << power, Set: set)));
        var blocks = File.ReadLines(Needs.Shared($"radio/nr/5G_bg{baseGraph}.csv")).Skip(2).Select(line => line.Split(';')).ToArray();
        Assert.Equal(51, liftings.Count(lifting => lifting.Z <= 384));
        foreach ((int z, int set) in liftings.Where(lifting => lifting.Z <= 384))
        {
            var graph = new NrGraph(baseGraph, z);
            var code = new LdpcCode(graph.Matrix(informationColumns * z, graph.ParityBits));
            Assert.Equal((informationColumns * z, blocks.Length * z), (code.InformationBits, code.Matrix.EdgeBits.Length));
            Assert.True(code.Matrix.IsSatisfiedBy(LdpcCodeTests.RandomCodeword(code, new Random(z))));
            var row = 0;
            foreach (var block in blocks)
            {
                row = block[0] == "" ? row : int.Parse(block[0], null);
                var column = (int.Parse(block[1], null) * z) + ((1 + int.Parse(block[2 + set], null)) % z);
                Assert.True(code.Matrix.BitsOf((row * z) + 1).Contains(column));
            }
        }
    }

    [Theory]
    [InlineData(48, 40, 2)]
    [InlineData(24, 3, 4)]
    [InlineData(1200, 100, 6)]
    [InlineData(960, 700, 8)]
    [InlineData(4800, 3900, 3)]
    [InlineData(24000, 6400, 1)]
    public void Every_version_and_load_is_selected_and_interleaved_as_by_a_plain_loop(int sent, int information, int bitsPerSymbol)
    {
        var graph = NrGraph.For(new(sent, information));
        var code = CodeCatalog.Get($"nr-{sent}-{information}").ForBitsPerSymbol(bitsPerSymbol);
        int z = graph.LiftingSize;
        int[] starts = graph.BaseGraph == 1 ? [0, 17, 33, 56] : [0, 13, 25, 43];
        int[] loads = [information, information / 2, 1];
        foreach (var (version, load) in Enumerable.Range(0, 4).SelectMany(version => loads.Select(load => (version, load))))
        {
            // The buffer holds each place's bit of the word, and null for a filler.
            int?[] buffer =
            [
                .. Enumerable.Range(0, graph.SystematicBits).Select(bit => bit < load ? bit : (int?)null).Skip(2 * z),
                .. Enumerable.Range(information, graph.ParityBits),
            ];
            var selected = Enumerable.Range(starts[version] * z, 9 * sent).Select(place => buffer[place % buffer.Length]).OfType<int>();
            int[] e = [.. selected.Take(sent - Enumerable.Range(load, information - load).Count(bit => bit >= 2 * z))];
            int symbols = (e.Length + bitsPerSymbol - 1) / bitsPerSymbol;
            int Interleaved(int place) => e[((place % bitsPerSymbol * symbols) + (place / bitsPerSymbol)) % e.Length];
            int[] f = [.. Enumerable.Range(0, symbols * bitsPerSymbol).Select(Interleaved)];

            var order = code.OrderOf(load, version);
            var word = new Random(load).GetItems<byte>([0, 1], (version == 0 ? code : code.Mother).Length);
            var (bits, llrs, sums) = (new byte[code.SentBitsFor(load)], new float[word.Length], new float[word.Length]);
            order.Send(word, bits);
            order.AddReceived([.. f.Select((_, place) => 1f + place)], llrs);
            Array.ForEach([.. f.Index()], entry => sums[entry.Item] += 1f + entry.Index);
            Assert.Equal(f.Select(bit => word[bit]), bits);
            Assert.Equal(sums, llrs);
            Assert.All(Enumerable.Range(0, load), bit => Assert.True(order.PlaceOf(bit) is { } place ? f[place] == bit : sums[bit] == 0));
        }
    }

    [Theory]
    [InlineData("nr-1024-948")]
    [InlineData("nr-250-200")]
    public void A_shortened_word_of_a_high_rate_decodes_from_a_clean_channel_at_any_load(string name)
    {
        var code = CodeCatalog.Get(name);
        for (var load = 1; load < code.InformationBits; load += 7)
        {
            var information = new Random(load).GetItems<byte>([0, 1], load);
            var llrs = new float[code.Length];
            llrs.AsSpan(load..code.InformationBits).Fill(Llr.Certain);
            code.OrderOf(load).AddReceived([.. StandardCodeTests.Send(code, information).Select(bit => 10f - (20 * bit))], llrs);
            var decoder = new ReferenceDecoder(code.Matrix, llrs);
            Assert.Contains(Enumerable.Range(0, 20), _ => decoder.Iterate());
            Assert.Equal(information, decoder.Bits[..load]);
        }
    }

    [SkippableTheory]
    [InlineData(0, 0)]
    [InlineData(1, 2)]
    [InlineData(2, 3)]
    public void Real_LLRs_match_the_word_only_at_their_own_redundancy_version(int round, int version)
    {
        Assert.Equal(version, HarqCode.VersionOf(round));
        var llrs = LlrsOf(round);
        Assert.All(Enumerable.Range(0, 4), tried =>
        {
            var sent = StandardCodeTests.Send(HarqCode, HarqInformation(), tried);
            var wrongSigns = sent.Zip(llrs).Count(pair => pair.Second < 0 != (pair.First == 1)) / 4640.0;
            Assert.Equal(tried == version ? 0.06 : 0.5, wrongSigns, 0.03);
        });
    }

    [SkippableFact]
    public void Real_LLRs_add_up_to_the_soft_buffer_of_another_receiver()
    {
        var combined = new float[HarqCode.Length];
        for (var round = 0; round < 3; round++)
        {
            HarqCode.OrderOf(HarqBits, HarqCode.VersionOf(round)).AddReceived(LlrsOf(round), combined);
            var theirs = LlrsOf(round, "harq_output0");
            Assert.InRange(theirs.Length, 4640, combined.Length);
            Assert.Equal(theirs, combined.Skip(2 * 176).Take(theirs.Length));
        }
    }

    [SkippableFact]
    public void Real_LLRs_decode_once_a_second_version_is_added_and_sooner_with_a_third()
    {
        var code = HarqCode;
        var combined = new float[code.Length];
        using var decoder = new DecoderPool(code.Matrix, new(CheckRule.MinSum, Schedule.Layered, 0.75f)).Rent();
        List<int> iterations = [];
        for (var round = 0; round < 3; round++)
        {
            code.OrderOf(HarqBits, code.VersionOf(round)).AddReceived(LlrsOf(round), combined);
            decoder.Start(0, combined);
            while (decoder.IsActive(0) && decoder.IterationsOf(0) < 20)
            {
                decoder.Iterate();
            }

            iterations.Add(decoder.IterationsOf(0));
            Assert.Equal(round > 0, decoder.BitsOf(0)[..HarqBits].SequenceEqual(HarqInformation()));
        }

        Assert.True(iterations[2] < iterations[1] && iterations[1] < 20, string.Join(' ', iterations));
    }

    private static byte[] HarqInformation()
    {
        var bits = new byte[HarqBits];
        Bits.Unpack([.. Field(2, "output0").Take(HarqBits / 8)], bits);
        return bits;
    }

    private static float[] LlrsOf(int file, string name = "input0") => [.. Field(file, name).Select(llr => (sbyte)llr / 4f)];

    private static IEnumerable<byte> Field(int file, string name)
    {
        var text = File.ReadAllText(Needs.Shared($"radio/nr/ldpc_dec_HARQ_1_{file}.data"));
        var words = Regex.Match(text, $@"\n{name} =(\s*0x(?<word>\w+),?)+").Groups["word"].Captures;
        return words.SelectMany(word => Enumerable.Reverse(Convert.FromHexString(word.Value)));
    }
}
