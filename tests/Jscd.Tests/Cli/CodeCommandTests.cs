using Jscd.Channels;
using Jscd.Core;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Studies.ErrorRates;
using Jscd.Tests.Fec;
using Jscd.Tests.Support;

namespace Jscd.Tests.Cli;

public class CodeCommandTests : Scratch
{
    [Fact]
    public async Task Every_code_in_the_list_exists_with_the_size_that_it_shows()
    {
        var listed = (await Jscd("code", "--json")).Json.AsArray();
        var text = (await Jscd("code")).Out;
        Assert.Equal(3 + 3 + 21 + 10 + 12, listed.Count);
        Assert.All(listed, entry =>
        {
            var code = CodeCatalog.Get((string)entry!["name"]!);
            Assert.Equal(((int)entry["n"]!, (int)entry["k"]!), (code.SentBits, code.InformationBits));
            Assert.Contains($"{entry["name"]} ", text);
        });
    }

    [Theory]
    [InlineData(0, "bpsk", 1)]
    [InlineData(2, "8psk", 3)]
    [InlineData(3, "64QAM", 6)]
    public async Task A_word_is_printed_as_it_is_sent_with_zeros_to_fill_the_last_byte(int version, string modulation, int bitsPerSymbol)
    {
        string[] arguments = ["code", "nr-54-12", "--encode", "A5C0", "--rv", $"{version}", "--modulation", modulation];
        var facts = (await Jscd([.. arguments, "--json"])).Json;
        var code = CodeCatalog.Get("nr-54-12").ForBitsPerSymbol(bitsPerSymbol).Mother;
        var packed = new byte[7];
        Bits.Pack(StandardCodeTests.Send(code, [1, 0, 1, 0, 0, 1, 0, 1, 1, 1, 0, 0], version), packed);
        Assert.Equal((54, 12, 2, 8), (facts.Number("n"), facts.Number("k"), facts.Number("lifting_size"), facts.Number("fillers")));
        Assert.Equal(Convert.ToHexStringLower(packed), (string?)facts["codeword"]);
        Assert.EndsWith($"\n{Convert.ToHexStringLower(packed)}", (await Jscd(arguments)).Out.TrimEnd());
    }

    [Theory]
    [InlineData("dvbs2-16200-7200", 7200)]
    [InlineData("ccsds-8176-7156", 7156)]
    public async Task An_exported_matrix_accepts_the_printed_word_and_loads_as_a_code(string name, int information)
    {
        var (path, hex) = (PathOf("h.alist"), new string(new Random(1).GetItems<char>("0123456789abcdef", information / 4)));
        var facts = (await Jscd("code", name, "--alist", path, "--encode", hex, "--json")).Json;
        var word = new byte[(int)facts["n"]!];
        Bits.Unpack(Convert.FromHexString((string)facts["codeword"]!), word);
        Assert.True(AlistFormat.Read(new NumberLines(File.ReadAllText(path), path)).IsSatisfiedBy(word));
        Assert.Equal(information, (await Jscd("code", path, "--json")).Json.Number("k"));
        (await Jscd("code", name, "--alist", path)).AssertRefused("add --force");
    }

    [Theory]
    [InlineData("code dvbs2-64800-32000", "the nearest codes are dvbs2-64800-32400, ")]
    [InlineData("code dvb-s2-16200-7200", "the nearest codes are dvbs2-16200-7200, ")]
    [InlineData("code wifi-324-648", "the nearest codes are wifi-648-324, ")]
    [InlineData("code nr-18000-9000", "nr-16896-8448")]
    [InlineData("code nr-40000-8000", "nr-31999-8000")]
    [InlineData("ber --code ccsds-2048-1000 --ebn0 1", "the nearest codes are ccsds-2048-1024, ")]
    [InlineData("code mine.alist", "or an alist or qc file")]
    [InlineData("code nr-1000-500 --modulation 64qam", "take nr-996-500 or nr-1002-500")]
    [InlineData("code nr-1000-500 --modulation 32qam", "--modulation must be bpsk, ")]
    [InlineData("code nr-1000-500 --rv 4", "--rv must be a whole number from 0 to 3")]
    [InlineData("code wifi-648-324 --rv 2", "only NR's codes")]
    [InlineData("code nr-54-12 --encode a5", "needs 4 hex digits for 12 bits, not 2")]
    [InlineData("code nr-54-12 --encode a5cg", "hex digits, not 'g'")]
    [InlineData("code nr-54-12 --encode a5c1", "zeros after its 12 bits")]
    [InlineData("code --encode a5", "--encode needs a code's name")]
    [InlineData("code nr-auto", "jscd modes lists")]
    [InlineData("ber --code nr-1000-500 --modulation 64qam --esn0 9", "take nr-996-500 or nr-1002-500")]
    public async Task Bad_input_gets_one_line(string arguments, string cause) => (await Jscd(arguments.Split(' '))).AssertRefused(cause);

    // From Sionna, where QAM needs the bit interleaver, and from aff3ct/error_rate_references.
    [Theory]
    [InlineData("--code nr-1000-500 --modulation qpsk --esn0 1.5 --iterations 20", 7.44e-2)]
    [InlineData("--code nr-2712-1000 --modulation 16qam --esn0 3.929 --iterations 20", 0.423)]
    [InlineData("--code nr-12288-6144 --ebn0 1.2 --iterations 10 --schedule layered", 6.64e-2)]
    [InlineData("--code dvbs2-16200-14400 --ebn0 3.6 --iterations 50 --schedule layered", 9.55e-2)]
    public async Task Published_word_error_rates_are_met_within_half_again(string arguments, double published)
    {
        var point = (await Jscd(["ber", .. arguments.Split(' '), "--frame-errors", "60", "--json"])).Json[0]!;
        Assert.InRange(point.Number("fer"), published / 1.5, published * 1.5);
    }

    [Fact]
    public void A_count_of_word_errors_stops_at_either_limit()
    {
        var trial = new LdpcTrial(CodeCatalog.Get("nr-240-120").ForBitsPerSymbol(4), default, 20);
        (int Words, int Wrong) At(double ebN0Db) =>
            trial.CountWordErrors(new AwgnChannel(SignalToNoise.FromEbN0(ebN0Db, trial.Rate), 1), 1, 10, 100, CancellationToken.None);
        Assert.Equal((64, 64), At(-5));
        Assert.Equal((100, 0), At(6));
    }

    [Fact]
    public async Task A_capture_of_a_standard_code_replays_to_the_same_pictures()
    {
        var capture = PathOf("link.capture");
        var settings = Set("ldpc.code=nr-3000-2000 channel.ebn0-db=1.9 input.frames=1");
        var run = (await Jscd(["run", "--input", SmallPicture(), "--out", NewPath(), "--capture", capture, "--json", .. settings])).Json;
        Assert.Equal(1, run.Number("frames.delivered"));
        Assert.Equal(1.9 + (10 * Math.Log10(2.0 / 3)), run.Number("channel.esn0_db"), 1e-6);
        Assert.Equal(run.Digest(), (await Jscd("replay", capture, "--out", NewPath(), "--json")).Json.Digest());
    }
}
