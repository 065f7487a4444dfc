using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;
using Quad = System.Runtime.Intrinsics.Vector256<double>;

namespace Jscd.Fec.Convolutional;

/// <summary>
/// The branches into four consecutive states, as lane masks. State n is entered from n / 2, its low predecessor, and
/// from half the states above that, its high one; one of the two branches has input 0 and the other input 1.
/// </summary>
/// <remarks>Kernels always take four states at a time, so their sums have one order and every processor gives the same bits.</remarks>
internal readonly record struct StateQuad(Quad ZeroComesFromHigh, Quad ParityOfZero, Quad ParityOfOne)
{
    public const int States = 4;

    public static StateQuad[] AllOf(ConvolutionalCode code)
    {
        return [.. Enumerable.Range(0, code.States / States).Select(quad => new StateQuad(
            Mask(quad, state => Predecessor(code, state, 0) != state / 2),
            Mask(quad, state => code.Parity(Predecessor(code, state, 0), 0) == 1),
            Mask(quad, state => code.Parity(Predecessor(code, state, 1), 1) == 1)
        ))];

        static Quad Mask(int quad, Func<int, bool> isSet) =>
            Vector256.Create<long>([.. Enumerable.Range(States * quad, States).Select(state => isSet(state) ? -1L : 0)]).AsDouble();
    }

    public static int Predecessor(ConvolutionalCode code, int state, int input) =>
        code.NextState(state / 2, input) == state ? state / 2 : (state + code.States) / 2;

    /// <summary>One weight in every lane. A scalar conversion would wait on whatever last used its register.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Quad All(float weight) => Vector256.WidenLower(Vector256.Create(weight));

    /// <summary>Lanes 0 and 2 of each vector in turn, and then the same of lanes 1 and 3.</summary>
    [MethodImpl(AggressiveInlining)]
    public static (Quad Even, Quad Odd) Unzip(Quad first, Quad second) =>
        Avx2.IsSupported
            ? (Avx2.Permute4x64(Avx.UnpackLow(first, second), 0b11011000), Avx2.Permute4x64(Avx.UnpackHigh(first, second), 0b11011000))
            : (Vector256.Create(first[0], first[2], second[0], second[2]), Vector256.Create(first[1], first[3], second[1], second[3]));

    /// <summary>The total of the four lanes, in every lane.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Quad Total<TAlgebra>(Quad weights)
        where TAlgebra : IPathAlgebra
    {
        Quad swapped = Avx.IsSupported ? Avx.Permute(weights, 0b0101) : Vector256.Create(weights[1], weights[0], weights[3], weights[2]);
        weights = TAlgebra.Plus(weights, swapped);
        swapped = Avx.IsSupported ? Avx.Permute2x128(weights, weights, 1) : Vector256.Create(weights.GetUpper(), weights.GetLower());
        return TAlgebra.Plus(weights, swapped);
    }

    /// <summary>The weights of each state's predecessors by input 0 and by input 1, given where the low and the high ones start.</summary>
    [MethodImpl(AggressiveInlining)]
    public unsafe (Quad ByZero, Quad ByOne) Predecessors(double* low, double* high) => Exchange(Doubled(low), Doubled(high));

    /// <summary>Turns branches ordered as low and high into branches ordered by input, and back.</summary>
    [MethodImpl(AggressiveInlining)]
    public (Quad, Quad) Exchange(Quad first, Quad second) =>
        (Vector256.ConditionalSelect(ZeroComesFromHigh, second, first), Vector256.ConditionalSelect(ZeroComesFromHigh, first, second));

    /// <summary>The weights of the parity bits on the branches of input 0 and of input 1.</summary>
    [MethodImpl(AggressiveInlining)]
    public (Quad ByZero, Quad ByOne) Parities(Quad ofZero, Quad ofOne) =>
        (Vector256.ConditionalSelect(ParityOfZero, ofOne, ofZero), Vector256.ConditionalSelect(ParityOfOne, ofOne, ofZero));

    [MethodImpl(AggressiveInlining)]
    private static unsafe Quad Doubled(double* pair) =>
        Avx2.IsSupported
            ? Avx2.Permute4x64(Vector128.Load(pair).ToVector256Unsafe(), 0b01_01_00_00)
            : Vector256.Create(Vector128.Create(pair[0]), Vector128.Create(pair[1]));
}
