using Jscd.Imaging;
using Jscd.Schemes;
using Jscd.Schemes.Messages;
using Jscd.Schemes.Ulp;
using Jscd.Schemes.Ulp.Guesses;
using Jscd.Schemes.Ulp.Matrix;
using Jscd.Tests.Support;

namespace Jscd.Tests.Schemes;

/// <summary>The two decoders of <c>ulp.exchange = guesses</c>, together.</summary>
public class UlpGuessTests
{
    // The last 18 columns are one symbol short.
    private const string OneShort =
        "scheme=ulp ulp.packet-bytes=20 ulp.matrices=1 ulp.parity=44,41,38x18 channel.model=fixed-loss channel.lost-packets=39 ";
    private const string Guesses = OneShort + "ulp.exchange=guesses ";

    [Theory]
    [InlineData("")]
    [InlineData("source.headers=ideal ulp.batch-columns=1")]
    [InlineData("source.codeblock=64 ulp.batch-columns=1000")]
    [InlineData("source.layers=3 source.progression=resolution source.markers=on")]
    [InlineData("ulp.look-ahead=off ulp.rank=off")]
    [InlineData("ulp.look-ahead=off ulp.rank=off ulp.localise=off source.codeblock=16")]
    [InlineData("ulp.aux-bits=2 ulp.aux-policy=first-packets")]
    [InlineData("ulp.matrices=3 ulp.packet-bytes=7 ulp.parity=44,38x6")]
    [InlineData("ulp.parity=38x20")]
    [InlineData("ulp.guess-depth=2 ulp.parity=44,41,38x14,37x4 source.codeblock=16 source.headers=ideal")]
    [InlineData("ulp.guess-depth=2 ulp.parity=44,41,38x14,37x4 source.codeblock=8 ulp.aux-bits=1")]
    public void Guesses_give_the_picture_and_the_audit_of_candidates(string settings)
    {
        var (offered, guessed) = (Send(OneShort + settings), Send(Guesses + settings));
        Assert.Equal(0, Pictures.PeakDifference(offered.Picture, guessed.Picture));
        Assert.Equal((offered.Audit.BitErrors, offered.Audit.WordErrors), (guessed.Audit.BitErrors, guessed.Audit.WordErrors));
        Assert.InRange(guessed.Audit.Details![UlpDetails.GuessedColumns], 16, 20);
    }

    [Fact]
    public void Packets_with_nothing_to_guess_or_too_few_to_read_take_no_verdict()
    {
        var (whole, lost) = (Send(Guesses + "channel.lost-packets=38"), Send(Guesses + "channel.lost-packets=200"));
        Assert.Equal((1, 0), (whole.Exchanges.Count, whole.Audit.WordErrors));
        Assert.Equal((1, lost.Audit.Words), (lost.Exchanges.Count, lost.Audit.WordErrors));
    }

    [Fact]
    public void A_place_that_no_guess_mends_is_given_up_and_the_search_goes_on()
    {
        var link = new PlainLink(Guesses + "source.headers=ideal source.codeblock=16");
        var reception = link.Transmit(link.Encode());

        // With a received symbol wrong, none of its column's guesses is right.
        reception.Packets![100][^10] ^= 0x55;
        var exchanges = link.Decode(reception).Exchanges;
        int gaveUp = exchanges.FindIndex(turn => BatchesOf(turn).Any(batch => batch.Purpose == GuessPurpose.GiveUp));
        Assert.InRange(gaveUp, 1, exchanges.Count);
        Assert.NotEmpty(UlpPlayback.ProgressOf(exchanges[gaveUp].Verdict)!.GaveUpAt);
        Assert.Contains(exchanges.Skip(gaveUp + 1), turn => UlpPlayback.ProgressOf(turn.Verdict)?.Changes.Length > 0);
    }

    [Fact]
    public void The_budget_ends_the_search_with_what_was_verified()
    {
        var (whole, cut) = (Send(Guesses), Send(Guesses + "ulp.work-budget=0.02"));
        double restored = cut.Audit.Details![UlpDetails.GuessedColumns];
        Assert.InRange(restored, 1, whole.Audit.Details![UlpDetails.GuessedColumns] - 1);
        Assert.Equal((18 - restored, 18 - restored), (cut.Audit.WordErrors, cut.Exchanges[^1].Estimate.Final!.FailedWords));
    }

    [Fact]
    public void Guesses_that_were_never_checked_do_not_reach_the_picture()
    {
        var link = new PlainLink(Guesses);
        var exchanges = link.Decode(link.Transmit(link.Encode())).Exchanges;
        Picture After(int judged, int unjudged)
        {
            var decoder = link.Setup.Scheme.CreateSourceDecoder();
            foreach (var (round, turn) in exchanges.Take(judged + unjudged).Index())
            {
                decoder.Absorb(turn.Estimate.Body);
                _ = round < judged ? decoder.Judge() : null;
            }

            return decoder.Render()!.Picture;
        }

        int half = exchanges.Count / 2;
        Assert.Equal(0, Pictures.PeakDifference(After(half, 0), After(half, half)));
        Assert.NotEqual(0, Pictures.PeakDifference(After(half, 0), After(2 * half, 0)));
    }

    [Fact]
    public void A_long_batch_is_checked_in_slices_with_the_same_result()
    {
        const string Deep = Guesses + "ulp.guess-depth=2 ulp.parity=44,41,38x14,37x4 ulp.look-ahead=off source.codeblock=16 ";
        var sliced = Send(Deep + "ulp.batch-columns=65536");
        Assert.Contains(sliced.Exchanges, turn => UlpPlayback.ProgressOf(turn.Verdict)?.Need == SearchNeed.Time);
        Assert.Equal(0, Pictures.PeakDifference(Send(Deep).Picture, sliced.Picture));
    }

    [Fact]
    public void Each_decoder_is_charged_for_every_guess()
    {
        var link = new PlainLink(Guesses);
        var reception = link.Transmit(link.Encode());
        using var channel = link.Setup.Scheme.CreateChannelDecoder(reception);
        var source = link.Setup.Scheme.CreateSourceDecoder();
        Verdict? verdict = null;
        for (int round = 0; round < 50; round++)
        {
            (long channelBefore, long sourceBefore) = (channel.WorkBits, source.WorkBits);
            var estimate = channel.Advance(verdict);
            source.Absorb(estimate.Body);
            verdict = new Verdict(estimate.Key, estimate.Iteration, source.Judge());
            int sentSymbols = ((GuessEstimate)estimate.Body).Batches.Sum(batch => batch.Symbols.Length);
            Assert.True(channel.WorkBits - channelBefore >= 8 * (round == 0 ? 20 * 255 : sentSymbols));
            Assert.True(source.WorkBits - sourceBefore > 8 * ((GuessVerdict)verdict.Body).Failures.Length);
        }
    }

    [Fact]
    public void The_audit_counts_a_wrong_column_that_was_vouched_for()
    {
        var link = new PlainLink(Guesses + "source.headers=ideal source.codeblock=16");
        var sent = link.Encode();
        var exchanges = link.Decode(link.Transmit(sent)).Exchanges;
        var honest = link.Setup.Scheme.CreateAuditor().Audit(sent, exchanges);

        // In every guess at column 5, the last symbol's lowest bit changes.
        int holes = new ErasedStream(((GuessEstimate)exchanges[0].Estimate.Body).Opening!).ErasedRowsOf(5).Length;
        foreach (var batch in exchanges.SelectMany(BatchesOf).Where(batch => batch.Column == 5))
        {
            for (int last = holes - 1; last < batch.Symbols.Length; last += holes)
            {
                batch.Symbols[last] ^= 1;
            }
        }

        var forged = link.Setup.Scheme.CreateAuditor().Audit(sent, exchanges);
        Assert.Equal((honest.BitErrors + 1, honest.WordErrors + 1), (forged.BitErrors, forged.WordErrors));
    }

    [Fact]
    public void Damaged_packets_never_throw()
    {
        var link = new PlainLink(Guesses + "ulp.work-budget=0.02 ulp.aux-bits=1");
        var (reception, random, shown) = (link.Transmit(link.Encode()), new Random(3), 0);
        for (var trial = 0; trial < 40; trial++)
        {
            byte[][] packets = [.. reception.Packets!.Select(packet => packet.ToArray())];
            packets[random.Next(trial % 2 == 0 ? 3 : packets.Length)][random.Next(packets[0].Length)] = (byte)random.Next(256);
            shown += link.Decode(reception with { Packets = packets }).Rendering is null ? 0 : 1;
        }

        Assert.InRange(shown, 13, 39);
    }

    private static GuessBatch[] BatchesOf(Exchange turn) => ((GuessEstimate)turn.Estimate.Body).Batches;

    private static (Picture Picture, FrameAudit Audit, List<Exchange> Exchanges) Send(string settings)
    {
        var link = new PlainLink(settings);
        var sent = link.Encode();
        var (exchanges, rendering) = link.Decode(link.Transmit(sent));
        var shown = rendering?.Picture ?? Picture.MidGrey(Pictures.Small.Format);
        return (shown, link.Setup.Scheme.CreateAuditor().Audit(sent, exchanges), exchanges);
    }
}
