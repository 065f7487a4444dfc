using Jscd.Fec.Ldpc.Codes;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Schemes.Ldpc;
using Jscd.Schemes.Ldpc.Feedback;
using Jscd.Schemes.Ldpc.Framing;
using Jscd.Schemes.Messages;

namespace Jscd.Tests.Schemes;

public sealed class FeedbackRuleTests : IDisposable
{
    private static readonly JudgedRun[] Vouch = [new(0, 1, Standing.Valid)],
        Confirm = [new(0, 1, Standing.Confirmed)],
        Reject = [new(0, 1, Standing.Rejected)],
        Same = [];

    private readonly PriorRecorder _decoder = new();
    private readonly DataWords _words;

    public FeedbackRuleTests()
    {
        var train = WordTrain.Of(CodeCatalog.Get("unital-3648"), 16, 3135);
        var reception = new Reception(
            default,
            [2, -1, .. Enumerable.Repeat(3f, train.Symbols - 2)],
            [0.5f, 2, .. new float[train.Symbols - 2].Select(_ => 1f)],
            null,
            null
        );
        _words = new DataWords(DataLayout.Sequential(train), new ReceivedTrain(new SoftBuffer(reception), train), _decoder, 3648);
        _words.Decisions();
    }

    public void Dispose() => _words.Dispose();

    [Fact]
    public void The_revocable_rule_adds_a_share_of_its_weight_until_confirmation_and_takes_it_back() =>
        Assert.Equal(
            [(4, -3, 3), (4, -3, 3), (10, -9, 3), (2, -1, 3)],
            PriorsAfter(new RevocableRule(_words, 8, 0.25f), Vouch, Same, Confirm, Reject)
        );

    [Fact]
    public void The_additive_rule_adds_its_weight_on_every_iteration_and_keeps_it() =>
        Assert.Equal(
            [(7, -6, 3), (12, -11, 3), (12, -11, 3), (12, -11, 3)],
            PriorsAfter(AdditiveRule.Fixed(_words, 5), Vouch, Same, Reject, Same)
        );

    [Fact]
    public void The_adaptive_rule_divides_its_weight_by_the_gain_that_each_bit_met() =>
        Assert.Equal([(10, -3, 3), (18, -5, 3)], PriorsAfter(AdditiveRule.Adaptive(_words, 4, meanGain: 0.9f), Vouch, Same));

    [Fact]
    public void The_suspects_of_a_rejected_pass_are_its_weakest_bits_while_one_error_alone_is_likely()
    {
        var finder = new RejectedPasses(_words);
        Assert.Empty(finder.Suspects(2));
        finder.Apply(Reject);
        Assert.Equal([1, 0], finder.Suspects(2));
        Array.Clear(_decoder.Priors);
        Assert.Empty(finder.Suspects(2));
        new float[] { 9, -9, 9, 9, 9, 9, 9, 0 }.CopyTo(_decoder.Priors, 0);
        Assert.Equal([7], finder.Suspects(2));
        finder.Apply(Vouch);
        Assert.Empty(finder.Suspects(2));
    }

    [Fact]
    public void Doubt_gives_each_bit_its_brute_force_posterior_given_that_the_pass_has_an_error_and_does_not_build_up()
    {
        var llrs = _decoder.Priors[..8];
        double Chance(int errors) =>
            Enumerable
                .Range(0, 8)
                .Aggregate(1.0, (chance, bit) => chance * ((errors >> bit & 1) == 1 ? Math.Exp(-Math.Abs(llrs[bit])) : 1));
        double Total(int bit, int isWrong) => Enumerable.Range(1, 255).Where(errors => (errors >> bit & 1) == isWrong).Sum(Chance);
        var rejected = new RejectedPasses(_words);
        rejected.Apply(Reject);
        for (var round = 0; round < 2; round++)
        {
            rejected.CastDoubt();
            Assert.All([0, 2, 7], (int bit) => Assert.Equal(Math.Log(Total(bit, 0) / Total(bit, 1)), _decoder.Priors[bit], 1e-4));
            Assert.Equal(-Math.Log(Total(1, 0) / Total(1, 1)), _decoder.Priors[1], 1e-4);
        }
    }

    [Theory]
    [InlineData(1.001)]
    [InlineData(3)]
    [InlineData(70)]
    public void The_factors_of_doubt_in_vectors_are_exactly_those_of_the_reference(double product)
    {
        var random = new Random(3);
        float[] odds = [.. Enumerable.Range(0, 256).Select(_ => MathF.Exp(-8 * random.NextSingle()))];
        float[] signs = random.GetItems<float>([-1, 1], odds.Length);
        float[] factors = new float[odds.Length];
        Doubt.Factors(odds, signs, product, factors);
        Assert.Equal(odds.Zip(signs, (against, sign) => Doubt.Factor(against, sign, product)), factors);
    }

    // A vouched 0, a vouched 1, and a bit of the next byte.
    private (float, float, float)[] PriorsAfter(IFeedbackRule rule, params JudgedRun[][] verdicts) =>
        [
            .. verdicts.Select(verdict =>
            {
                rule.Apply(verdict);
                return (_decoder.Priors[0], _decoder.Priors[1], _decoder.Priors[8]);
            }),
        ];

    /// <summary>Keeps its first decisions, and takes its priors for its posteriors.</summary>
    private sealed class PriorRecorder : IWordDecoder
    {
        private byte[] _bits = [];

        public float[] Priors { get; private set; } = [];

        public int ActiveWords => 1;

        public void Start(int word, ReadOnlySpan<float> llrs) =>
            (Priors, _bits) = (llrs.ToArray(), Array.ConvertAll(llrs.ToArray(), llr => (byte)(llr < 0 ? 1 : 0)));

        public void SetPriors(ReadOnlySpan<WordBit> bits, ReadOnlySpan<float> llrs)
        {
            for (int i = 0; i < bits.Length; i++)
            {
                Priors[bits[i].Bit] = llrs[i];
            }
        }

        public void SetAllPriors(int bits, LlrSource source) => source(0, Priors.AsSpan(0, bits));

        public void Reset(int words) { }

        public void Iterate() { }

        public bool IsActive(int word) => true;

        public void OddsAgainst(ReadOnlySpan<WordBit> bits, Span<float> odds) =>
            Array.ConvertAll(bits.ToArray(), place => MathF.Exp(Priors[place.Bit] * ((2 * _bits[place.Bit]) - 1))).CopyTo(odds);

        public int IterationsOf(int word) => 1;

        public ReadOnlySpan<byte> BitsOf(int word) => _bits;

        public void Dispose() { }
    }
}
