using System.Text.Json.Nodes;
using Jscd.Core;
using Jscd.Fec.Ldpc;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Fec.Ldpc.Standards;
using Jscd.Tests.Support;

namespace Jscd.Tests.Fec;

public class StandardCodeTests
{
    internal static byte[] Send(LdpcCode code, ReadOnlySpan<byte> information, int version = 0)
    {
        var word = new byte[code.Length];
        information.CopyTo(word);
        code.Encode(word);
        Assert.True(code.Matrix.IsSatisfiedBy(word));
        var order = code.OrderOf(information.Length, version);
        var sent = new byte[order.Length];
        order.Send(word, sent);
        return sent;
    }

    [SkippableFact]
    public void Every_NR_vector_is_reproduced_with_its_base_graph_and_lifting_size()
    {
        var vectors = Read("nr/golden_vectors.json")["vectors"]!.AsArray();
        Assert.Equal(33, vectors.Count);
        Assert.All(vectors, vector =>
        {
            (int sent, int information) = ((int)vector!["e"]!, (int)vector["k"]!);
            var code = CodeCatalog.Get($"nr-{sent}-{information}").ForBitsPerSymbol((int)vector["qm"]!);
            Assert.Equal(new NrGraph((int)vector["bg"]!, (int)vector["z"]!), NrGraph.For(new(sent, information)));
            Assert.Equal(BitsOf(vector["output"], sent), Send(code, BitsOf(vector["input"], information)));
        });
    }

    [SkippableTheory]
    [InlineData("dvbs2", "dvbs2/golden_gnuradio.json", 21)]
    [InlineData("ccsds", "ccsds/golden_labrador.json", 6)]
    public void Every_vector_of_another_encoder_is_reproduced(string family, string file, int count)
    {
        var vectors = Read(file)["vectors"]!.AsArray();
        Assert.Equal(count, vectors.Count);
        Assert.All(vectors, vector =>
        {
            (int sent, int information) = ((int)vector!["n"]!, (int)vector["k"]!);
            var input = BitsOf(vector["input"], information);
            byte[] expected = [.. input, .. BitsOf(vector["parity"], sent - information)];
            Assert.True(Send(CodeCatalog.Get($"{family}-{sent}-{information}"), input).AsSpan().SequenceEqual(expected));
        });
    }

    [SkippableFact]
    public void The_wifi_codes_have_the_published_matrices()
    {
        var files = Directory.GetFiles(Needs.Shared("radio/wifi"), "*.qc");
        Assert.Equal(12, files.Length);
        Assert.All(files, file =>
        {
            var published = QuasiCyclicFormat.Read(new NumberLines(File.ReadAllText(file), file));
            var code = CodeCatalog.Get($"wifi-{published.Bits}-{published.Bits - published.Checks}");
            var input = new Random(1).GetItems<byte>([0, 1], code.InformationBits);
            var sent = Send(code, input);
            Assert.Equal(published.EdgeBits, code.Matrix.EdgeBits);
            Assert.Equal(input, sent[..input.Length]);
            Assert.True(published.IsSatisfiedBy(sent));
        });
    }

    [SkippableTheory]
    [InlineData(7156)]
    [InlineData(7155)]
    [InlineData(100)]
    public void C2_is_sent_in_the_order_of_the_published_matrix(int load)
    {
        var code = CodeCatalog.Get("ccsds-8176-7156");
        var input = new Random(load).GetItems<byte>([0, 1], load);
        var shortened = Send(code, input);
        var sent = Send(code, [.. input, .. new byte[7156 - load]]);
        Assert.Equal((8176, load + 1020), (sent.Length, shortened.Length));
        Assert.Equal(sent.Count(bit => bit == 1), shortened.Count(bit => bit == 1));
        Assert.Equal(input.Take(7154), sent.Take(Math.Min(load, 7154)));
        foreach (var blocks in Read("ccsds/c2.json")["shifts"]!.AsArray())
        {
            int Sum(int row) =>
                blocks!.AsArray().Index().Sum(block => block.Item!.AsArray().Sum(s => sent[(511 * block.Index) + ((row + (int)s!) % 511)]));
            Assert.All(Enumerable.Range(0, 511), row => Assert.Equal(0, Sum(row) % 2));
        }
    }

    // These have no vectors, so their matrices are made again here from the published description.
    [SkippableTheory]
    [InlineData(32768, "1/2", 8192)]
    [InlineData(24576, "2/3", 4096)]
    [InlineData(20480, "4/5", 2048)]
    public void The_longest_AR4JA_codes_have_the_published_matrices(int sent, string rate, int block)
    {
        var tables = Read("ccsds/ar4ja.json");
        int Column(int permutation, int row)
        {
            (int quarter, int size) = (4 * row / block, block / 4);
            return permutation == 0
                ? row
                : (size * (((int)tables["theta"]![permutation - 1]! + quarter) % 4))
                    + (((int)tables["phi"]![quarter]![permutation - 1]![int.Log2(block) - 7]! + row) % size);
        }

        int[] published =
        [
            .. tables["blocks"]![rate]!
                .AsArray()
                .SelectMany(blocks =>
                    Enumerable
                        .Range(0, block)
                        .SelectMany(row =>
                            blocks!
                                .AsArray()
                                .SelectMany((sum, column) => sum!.AsArray().Select(k => (column * block) + Column((int)k!, row)))
                                .Order()
                        )
                ),
        ];
        var code = CodeCatalog.Get($"ccsds-{sent}-16384");
        Assert.True(published.AsSpan().SequenceEqual(code.Matrix.EdgeBits));
        Assert.Equal(sent, Send(code, new Random(1).GetItems<byte>([0, 1], 16384)).Length);
    }

    private static JsonNode Read(string file) => JsonNode.Parse(File.ReadAllText(Needs.Shared($"radio/{file}")))!;

    private static byte[] BitsOf(JsonNode? hex, int count)
    {
        var packed = Convert.FromHexString((string)hex!);
        var bits = new byte[8 * packed.Length];
        Bits.Unpack(packed, bits);
        return bits[..count];
    }
}
