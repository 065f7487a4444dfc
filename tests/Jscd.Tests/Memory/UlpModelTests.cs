using System.Text.Json.Nodes;
using Jscd.Fec.ReedSolomon;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Schemes.Ulp;
using Jscd.Schemes.Ulp.Model;
using Jscd.Tests.Support;

namespace Jscd.Tests.Memory;

public class UlpModelTests : Scratch
{
    private const string Link =
        "scheme=ulp ulp.packets=64 ulp.packet-bytes=30 ulp.matrices=1 ulp.parity=10x30 channel.model=fixed-loss channel.lost-packets=0";
    private const string Temporal = "feedback.model=temporal";

    [Theory]
    [InlineData(14, "source.headers=ideal")]
    [InlineData(12, "source.headers=protected")]
    [InlineData(12, "source.markers=on")]
    public async Task The_model_fills_columns_that_are_several_symbols_short(int lost, string source)
    {
        JsonNode run = await Run(Pans.Write(PathOf("pan.y4m"), 3), $"{Losing(lost)} {Temporal} {source}");
        Assert.Equal((3, 2), (run.Number("joint.intact_frames"), run.Number("separate.intact_frames")));
    }

    [Fact]
    public async Task After_a_cut_the_plain_search_still_has_its_turn()
    {
        string clip = Pans.Write(PathOf("cut.y4m"), [Pans.OtherScene(0), Pans.OtherScene(1), Pans.Frame(0)]);
        string link = $"{Losing(11)} source.codeblock=16 source.headers=ideal feedback.model-budget=30";
        JsonNode plain = await Run(clip, link);
        Assert.True(plain.Number("joint.psnr_db") > plain.Number("separate.psnr_db"));
        Assert.InRange((await Run(clip, $"{link} {Temporal}")).Number("joint.psnr_db") - plain.Number("joint.psnr_db"), 0, 20);
    }

    [Fact]
    public async Task A_still_gets_no_help()
    {
        string link = $"{Losing(12)} input.frames=3 source.headers=ideal {Temporal}";
        Assert.Equal(2, (await Run(Write("still.png", Pans.Frame(0)), link)).Number("joint.intact_frames"));
    }

    [Theory]
    [InlineData("feedback.model=spatial", "only feedback.model = temporal")]
    [InlineData($"{Temporal} ulp.exchange=guesses", "ulp.exchange = candidates")]
    [InlineData("channel.model=bernoulli", "lost_packets needs channel.model = fixed-loss")]
    public async Task A_link_that_cannot_use_it_is_refused(string setting, string cause) =>
        (await Jscd(["run", "--out", NewPath(), .. Set($"{Losing(12)} {setting}")])).AssertRefused(cause);

    [Fact]
    public void Any_holes_that_are_fixed_or_guessed_give_the_rest_of_a_column()
    {
        // The rows of a Vandermonde matrix, so that any three symbols are independent.
        byte[] Powers(int row) => [.. Enumerable.Range(0, 8).Select(symbol => GaloisField.Power(row * symbol))];
        var offer = new ColumnOffer(0, [9, 8, 7, 6, 5, 4, 3, 2], [Powers(0), Powers(1), Powers(2)], []);
        const int Guess = 0x5A17C3;
        byte Truth(int symbol) => offer.SymbolAt(symbol, Guess);
        var space = new ColumnSpace(offer);
        Assert.True(space.TryFix(6, Truth(6)));
        Assert.True(space.Plan(1).IsFree && space.Plan(2).IsFree);
        Assert.All([3, 4, 5, 6, 7], (int symbol) =>
            Assert.Equal(Truth(symbol), space.Plan(symbol).ValueFor((uint)((Truth(1) << 8) | Truth(2))))
        );

        space = new ColumnSpace(offer);
        Assert.All([7, 0, 4, 5], (int symbol) => Assert.True(space.TryFix(symbol, Truth(symbol))));
        Assert.False(space.TryFix(2, (byte)~Truth(2)));
        Assert.Equal(Guess, space.Guess);
    }

    [Fact]
    public void A_packet_header_is_read_to_its_true_length_and_is_like_the_one_before()
    {
        static byte[] Encode(Picture picture) => Jpeg2000Encoder.Encode(picture, new Jpeg2000Options());
        byte[] stream = Encode(Pans.Frame(1));
        var index = CodestreamIndex.OfCodestream(stream);
        var like = CodestreamIndex.OfCodestream(Encode(Pans.Frame(0)));
        int start = MainHeaderReader.Read(stream).PacketsStart;
        double nats = 0;
        foreach (((int precinct, _), (int header, int body)) in index.Layout.Packets().Zip(index.PacketEnds))
        {
            HeaderReading reading = new HeaderModel(like, precinct).Read(stream.AsMemory(start), 8 * (stream.Length - start));
            Assert.Equal((8 * (header - start), body - header), (reading.Bits, reading.BodyBytes));
            nats += reading.Nats;
            start = body;
        }

        Assert.InRange(nats, 100, 1000);
    }

    // The first two frames lose nothing.
    private string Losing(int packets) => $"{Link} channel.schedule={Write("loss.csv", $"time_ms,lost_packets\n70,{packets}\n")}";
}
