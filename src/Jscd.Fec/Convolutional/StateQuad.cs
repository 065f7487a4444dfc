using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Jscd.Fec.Convolutional;

/// <summary>
/// The branches into four consecutive states, as lane masks. State n is entered from n / 2, its low predecessor, and
/// from half the states above that, its high one; one of the two branches has input 0 and the other input 1.
/// </summary>
/// <remarks>Kernels always take four states at a time, so their sums have one order and every processor gives the same bits.</remarks>
internal readonly record struct StateQuad(Vector256<double> ZeroComesFromHigh, Vector256<double> ParityOfZero, Vector256<double> ParityOfOne)
{
    public const int States = 4;

    public static StateQuad[] AllOf(ConvolutionalCode code)
    {
        return [.. Enumerable.Range(0, code.States / States).Select(quad => new StateQuad(
            Mask(quad, state => Predecessor(code, state, 0) != state / 2),
            Mask(quad, state => code.Parity(Predecessor(code, state, 0), 0) == 1),
            Mask(quad, state => code.Parity(Predecessor(code, state, 1), 1) == 1)
        ))];

        static Vector256<double> Mask(int quad, Func<int, bool> isSet) =>
            Vector256.Create<long>([.. Enumerable.Range(States * quad, States).Select(state => isSet(state) ? -1L : 0)]).AsDouble();
    }

    public static int Predecessor(ConvolutionalCode code, int state, int input) =>
        code.NextState(state / 2, input) == state ? state / 2 : (state + code.States) / 2;

    /// <summary>Lanes 0 and 2 of each vector in turn, and then the same of lanes 1 and 3.</summary>
    [MethodImpl(AggressiveInlining)]
    public static (Vector256<double> Even, Vector256<double> Odd) Unzip(Vector256<double> first, Vector256<double> second) =>
        Avx2.IsSupported
            ? (Avx2.Permute4x64(Avx.UnpackLow(first, second), 0b11_01_10_00), Avx2.Permute4x64(Avx.UnpackHigh(first, second), 0b11_01_10_00))
            : (Vector256.Create(first[0], first[2], second[0], second[2]), Vector256.Create(first[1], first[3], second[1], second[3]));

    /// <summary>The total of the four lanes, in every lane.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector256<double> Total<TAlgebra>(Vector256<double> weights)
        where TAlgebra : IPathAlgebra
    {
        weights = TAlgebra.Plus(weights, Avx.IsSupported ? Avx.Permute(weights, 0b0101) : Vector256.Create(weights[1], weights[0], weights[3], weights[2]));
        return TAlgebra.Plus(weights, Vector256.Create(weights.GetUpper(), weights.GetLower()));
    }

    /// <summary>The weights of each state's predecessors by input 0 and by input 1, given where the low and the high ones start.</summary>
    [MethodImpl(AggressiveInlining)]
    public unsafe (Vector256<double> ByZero, Vector256<double> ByOne) Predecessors(double* low, double* high) => Exchange(Doubled(low), Doubled(high));

    /// <summary>Turns branches ordered as low and high into branches ordered by input, and back.</summary>
    [MethodImpl(AggressiveInlining)]
    public (Vector256<double>, Vector256<double>) Exchange(Vector256<double> first, Vector256<double> second) =>
        (Vector256.ConditionalSelect(ZeroComesFromHigh, second, first), Vector256.ConditionalSelect(ZeroComesFromHigh, first, second));

    /// <summary>The weights of the parity bits on the branches of input 0 and of input 1.</summary>
    [MethodImpl(AggressiveInlining)]
    public (Vector256<double> ByZero, Vector256<double> ByOne) Parities(Vector256<double> weightOfZero, Vector256<double> weightOfOne) =>
        (Vector256.ConditionalSelect(ParityOfZero, weightOfOne, weightOfZero), Vector256.ConditionalSelect(ParityOfOne, weightOfOne, weightOfZero));

    [MethodImpl(AggressiveInlining)]
    private static unsafe Vector256<double> Doubled(double* pair) =>
        Avx2.IsSupported
            ? Avx2.Permute4x64(Vector128.Load(pair).ToVector256Unsafe(), 0b01_01_00_00)
            : Vector256.Create(Vector128.Create(pair[0]), Vector128.Create(pair[1]));
}
