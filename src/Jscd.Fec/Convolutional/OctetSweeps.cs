using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Jscd.Fec.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;
using Octet = System.Runtime.Intrinsics.Vector512<double>;

namespace Jscd.Fec.Convolutional;

/// <summary>
/// Exact BCJR over one window of an 8-state trellis, with all states in one vector. Each recursion mostly waits on its own
/// last step, so both run in one loop. Every sum has the order of <see cref="QuadBcjr{TAlgebra}"/>, and so the same bits.
/// </summary>
internal sealed unsafe class OctetSweeps(ConvolutionalCode code)
{
    public const int States = 8;

    private readonly Branches _zero = Branches.Of(code, 0);
    private readonly Branches _one = Branches.Of(code, 1);
    private AlignedFloats _betas = new(0);

    /// <param name="weights">For each step, the weights of an input of 1 and of a parity of 1.</param>
    /// <param name="alphas">Holds the window's first forward weights, and has room for those after each step.</param>
    /// <param name="carried">Beta times gamma on the branches of input 0 and of input 1, which pass from window to window.</param>
    /// <param name="odds">Gets each step's odds, without its own input's weight.</param>
    public void Run(ReadOnlySpan<float> weights, Octet* alphas, Octet* carried, Span<float> odds)
    {
        _betas = _betas.Length >= 2 * States * odds.Length ? _betas : new AlignedFloats(2 * States * (odds.Length + (odds.Length / 4)));
        Recurse(weights, alphas, (Octet*)_betas.Start, carried);
        WriteOdds(weights, alphas, (Octet*)_betas.Start, odds);
    }

    [MethodImpl(AggressiveInlining)]
    private static Octet All(float weight) => Vector512.WidenLower(Vector512.Create(weight));

    [MethodImpl(AggressiveInlining)]
    private static Octet Total(Octet weights)
    {
        weights += Vector512.Shuffle(weights, Vector512.Create(4L, 5, 6, 7, 0, 1, 2, 3));
        weights += Vector512.Shuffle(weights, Vector512.Create(1L, 0, 3, 2, 5, 4, 7, 6));
        return weights + Vector512.Shuffle(weights, Vector512.Create(2L, 3, 0, 1, 6, 7, 4, 5));
    }

    /// <summary>As <see cref="SumProduct.Normaliser"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Octet Normaliser(Octet total) =>
        (Vector512.AndNot(Vector512.Create(0x7FFL << 52), total.AsInt64()) - Vector512.Create(1L << 52)).AsDouble();

    // A scale is a power of two, so it may multiply a total as well as its terms. Then the total need not wait for it.
    [MethodImpl(AggressiveOptimization)]
    private void Recurse(ReadOnlySpan<float> weights, Octet* alphas, Octet* betas, Octet* carried)
    {
        Branches zero = _zero, one = _one;
        Octet alpha = alphas[0], byZero = carried[0], byOne = carried[1];
        Octet alphaScale = Normaliser(Total(alpha)), betaScale = Normaliser(Total(byZero + byOne));
        for (int early = 0, late = (weights.Length / 2) - 1; late >= 0; early++, late--)
        {
            Octet parity = All(weights[(2 * early) + 1]), input = All(weights[2 * early]);
            Octet next = (zero.Before(alpha) * zero.Parities(parity)) + (one.Before(alpha) * (one.Parities(parity) * input));
            alphas[early + 1] = alpha = next * alphaScale;
            alphaScale = Normaliser(Total(next) * alphaScale);

            (parity, input) = (All(weights[(2 * late) + 1]), All(weights[2 * late]));
            Octet beta = betas[late] = zero.After(byZero) + one.After(byOne);
            Octet ofZero = beta * zero.Parities(parity), ofOne = beta * one.Parities(parity);
            (byZero, byOne) = (ofZero * betaScale, ofOne * (betaScale * input));
            betaScale = Normaliser(Total(ofZero + (ofOne * input)) * betaScale);
        }

        (carried[0], carried[1]) = (byZero, byOne);
    }

    [MethodImpl(AggressiveOptimization)]
    private void WriteOdds(ReadOnlySpan<float> weights, Octet* alphas, Octet* betas, Span<float> odds)
    {
        Branches zero = _zero, one = _one;
        for (int step = 0; step < odds.Length; step++)
        {
            Octet parity = All(weights[(2 * step) + 1]);
            Octet ofZero = zero.Before(alphas[step]) * (betas[step] * zero.Parities(parity));
            Octet ofOne = one.Before(alphas[step]) * (betas[step] * one.Parities(parity));
            odds[step] = SumProduct.Odds(Total(ofZero).ToScalar(), Total(ofOne).ToScalar());
        }
    }

    /// <summary>The branches of one input. Each state is entered by one of them, and left by one.</summary>
    private readonly record struct Branches(Vector512<long> Predecessors, Vector512<long> Successors, Octet ParityIsOne)
    {
        public static Branches Of(ConvolutionalCode code, int input)
        {
            static Vector512<long> ByState(Func<int, long> value) => Vector512.Create<long>([.. Enumerable.Range(0, States).Select(value)]);
            return new Branches(
                ByState(state => StateQuad.Predecessor(code, state, input)),
                ByState(state => code.NextState(state, input)),
                ByState(state => -code.Parity(StateQuad.Predecessor(code, state, input), input)).AsDouble()
            );
        }

        [MethodImpl(AggressiveInlining)]
        public Octet Before(Octet weights) => Vector512.ShuffleNative(weights, Predecessors);

        [MethodImpl(AggressiveInlining)]
        public Octet After(Octet weights) => Vector512.ShuffleNative(weights, Successors);

        /// <summary>The weight of the parity on the branch into each state.</summary>
        [MethodImpl(AggressiveInlining)]
        public Octet Parities(Octet ofOne) => Vector512.ConditionalSelect(ParityIsOne, ofOne, Octet.One);
    }
}
