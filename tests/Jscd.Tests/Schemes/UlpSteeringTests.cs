using Jscd.Schemes;
using Jscd.Schemes.Messages;
using Jscd.Schemes.Ulp;
using Jscd.Schemes.Ulp.Guesses;
using Jscd.Schemes.Ulp.Matrix;
using Jscd.Tests.Support;

namespace Jscd.Tests.Schemes;

/// <summary>The guessing Reed-Solomon decoder alone, on the same packets, with verdicts that the test makes up.</summary>
public class UlpSteeringTests
{
    private const string TwoShort = "ulp.guess-depth=2 channel.lost-packets=40";

    [Fact]
    public void A_changed_verdict_changes_the_next_guess()
    {
        // Guess 0 stands at columns 2 and 3, and guess 0 at column 4 fails. Only the place of the failure differs.
        (int Column, int Guess) NextAfterFailureIn(int column)
        {
            using var loop = new Steered();
            loop.Ask(2);
            loop.Ask(3);
            loop.Ask(4);
            return loop.Fail(to: loop.Hole(column, 0) + 1, endsTurn: column < 4);
        }

        Assert.Equal([(4, 1), (3, 1), (2, 1)], [NextAfterFailureIn(4), NextAfterFailureIn(3), NextAfterFailureIn(2)]);
    }

    [Fact]
    public void A_guess_that_fails_alone_is_not_made_again_when_its_column_comes_back()
    {
        int FirstGuessOnReturn(bool failsAlone, int outlineVersion)
        {
            using var loop = new Steered();
            loop.Ask(2);
            loop.Ask(3);
            loop.Fail(to: loop.Hole(3, 5), from: failsAlone ? loop.Hole(3, 1) : 0);
            Assert.Equal((2, 1), loop.Fail(to: loop.Hole(3, 0), endsTurn: true));
            return loop.Ask(3, outlineVersion: outlineVersion).Guess;
        }

        Assert.Equal([1, 0, 0], [FirstGuessOnReturn(true, 0), FirstGuessOnReturn(false, 0), FirstGuessOnReturn(true, 1)]);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(7)]
    public void A_failure_that_rests_on_one_symbol_rules_out_its_value(int symbol)
    {
        using var loop = new Steered(TwoShort);
        loop.Ask(2);
        HashSet<byte> failedValues = [];
        while (failedValues.Count < 255)
        {
            Assert.True(failedValues.Add(loop.Batch.Symbols[symbol]));
            loop.Fail(to: loop.Hole(2, symbol) + 1, from: loop.Hole(2, symbol));
        }

        // Of 65,536 guesses, only the 256 with the last value are left.
        HashSet<int> left = [];
        for (; loop.Batch.Purpose != GuessPurpose.GiveUp; loop.Fail(to: int.MaxValue))
        {
            Assert.DoesNotContain(loop.Batch.Symbols[symbol], failedValues);
            Assert.True(left.Add(loop.Next.Guess));
        }

        Assert.Equal(256, left.Count);
    }

    [Fact]
    public void A_byte_that_is_due_leaves_one_guess()
    {
        using var loop = new Steered();
        loop.Ask(2, due: [new Hint(9, byte.MaxValue, 0x91)]);
        Assert.Equal(0x91, loop.Batch.Symbols[9]);
        loop.Fail(to: int.MaxValue);
        Assert.Equal(GuessPurpose.GiveUp, loop.Batch.Purpose);
    }

    [Theory]
    [InlineData(200, 40, true)]
    [InlineData(31, 5, false)]
    public void The_best_score_is_guessed_first(int best, int leadBits, bool isDecisive)
    {
        using var loop = new Steered("ulp.batch-columns=256");
        loop.Ask(2, wantsRanking: true);
        Assert.Equal(GuessPurpose.Rank, loop.Batch.Purpose);
        loop.Score([.. Enumerable.Range(0, 256).Select(guess => new GuessScore(guess, guess == best ? leadBits : 0))]);
        Assert.Equal((best, isDecisive), (loop.Next.Guess, loop.Batch.Purpose == GuessPurpose.CheckDecisive));
    }

    [Fact]
    public void Guesses_sent_ahead_of_a_verdict_are_still_to_try_after_one_before_them_held()
    {
        using var loop = new Steered();
        loop.Ask(2);
        Assert.Equal([(2, 1), (2, 2)], [loop.GoOn(), loop.GoOn()]);
        loop.Ask(3);
        Assert.Equal((2, 1), loop.Fail(to: loop.Hole(3, 0), endsTurn: true));
    }

    [Fact]
    public void A_settled_guess_is_not_revised()
    {
        using var loop = new Steered();
        loop.Ask(2);
        loop.Ask(3);
        loop.Settled = 1;
        loop.Fail(to: loop.Hole(3, 0), endsTurn: true);
        Assert.Equal(GuessPurpose.GiveUp, loop.Batch.Purpose);
    }

    /// <summary>Plays the source decoder. Each step gives the first guess of the estimate that follows it.</summary>
    private sealed class Steered : IDisposable
    {
        private readonly IChannelDecoder _decoder;
        private readonly ErasedStream _stream;
        private Estimate _estimate;
        private int _turn;

        public Steered(string settings = "")
        {
            var link = new PlainLink(
                "scheme=ulp ulp.exchange=guesses ulp.batch-columns=1 ulp.packet-bytes=20 ulp.matrices=1 ulp.parity=44,41,38x18 "
                    + $"channel.model=fixed-loss channel.lost-packets=39 {settings}"
            );
            _decoder = link.Setup.Scheme.CreateChannelDecoder(link.Transmit(link.Encode()));
            _estimate = _decoder.Advance(null);
            _stream = new ErasedStream(((GuessEstimate)_estimate.Body).Opening!);
        }

        public int Settled { get; set; }

        public GuessBatch Batch => Assert.Single(((GuessEstimate)_estimate.Body).Batches);

        public (int Column, int Guess) Next =>
            Batch.Purpose == GuessPurpose.GiveUp ? (-1, -1) : (Batch.Column, GuessBatch.GuessOf(Batch.Symbols, _stream.DeficitOf(2)));

        public int Hole(int column, int symbol) => _stream.OffsetOf(column, symbol);

        /// <summary>Column 2 is the first to guess, and a guess stands at each between it and this one.</summary>
        public (int Column, int Guess) Ask(int column, Hint[]? due = null, bool wantsRanking = false, int outlineVersion = 0) =>
            Answer(++_turn, [], [], new ColumnRequest(column - 2, column, due ?? [], wantsRanking, outlineVersion));

        public (int Column, int Guess) Fail(int to, int from = 0, bool endsTurn = false) =>
            Answer(endsTurn ? ++_turn : _turn, [new GuessFailure(Next.Guess, from, to)], [], null);

        public void Score(GuessScore[] scores) => Answer(_turn, [], scores, null);

        public (int Column, int Guess) GoOn()
        {
            _estimate = _decoder.Advance(null);
            return Next;
        }

        public void Dispose() => _decoder.Dispose();

        private (int Column, int Guess) Answer(int turn, GuessFailure[] failures, GuessScore[] scores, ColumnRequest? request)
        {
            var body = new GuessVerdict(turn, failures, scores, request, Settled, new UlpVerdict([], [], SearchNeed.Offers, 0, 0));
            _estimate = _decoder.Advance(PlainLoop.Crossed(new Verdict(_estimate.Key, _estimate.Iteration, body)));
            return Next;
        }
    }
}
