using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Quad = System.Runtime.Intrinsics.Vector256<double>;

namespace Jscd.Fec.Convolutional;

/// <summary>
/// Finds the likeliest codeword of a terminated block from soft values. A decoder keeps its buffers, and serves one thread.
/// </summary>
internal sealed class ViterbiDecoder(ConvolutionalCode code)
{
    private readonly StateQuad[] _quads = StateQuad.AllOf(code);
    private readonly int[] _predecessors = [.. Enumerable.Range(0, 2 * code.States).Select(i => StateQuad.Predecessor(code, i / 2, i % 2))];

    // For each step, bit s is the input on the best path into state s.
    private ulong[] _survivors = [];

    /// <param name="llrs">The channel's LLRs of the whole codeword.</param>
    /// <param name="bits">Gets the information bits, one in each byte.</param>
    public void Decode(ReadOnlySpan<float> llrs, Span<byte> bits)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(llrs.Length, code.SymbolsFor(bits.Length));
        int steps = llrs.Length / 2;
        _survivors = _survivors.Length < steps ? new ulong[steps + (steps / 4)] : _survivors;
        SelectSurvivors(llrs);
        for (int step = steps - 1, state = 0; step >= 0; step--)
        {
            int input = (int)(_survivors[step] >> state) & 1;
            state = _predecessors[(2 * state) + input];
            if (step < bits.Length)
            {
                bits[step] = (byte)input;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Quad WeightOfOne(float llr) => StateQuad.All(-float.ClampNative(llr, -MaxSum.MaxLlr, MaxSum.MaxLlr));

    // Doubles hold the sum of any block's clipped LLRs closely enough, so the metrics need no normalising.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void SelectSurvivors(ReadOnlySpan<float> llrs)
    {
        (StateQuad[] quads, int states) = (_quads, code.States);
        double* metrics = stackalloc double[2 * states];
        double* next = metrics + states;
        new Span<double>(metrics + 1, states - 1).Fill(MaxSum.Zero);
        for (int step = 0; step < llrs.Length / 2; step++)
        {
            (Quad input, Quad parity) = (WeightOfOne(llrs[2 * step]), WeightOfOne(llrs[(2 * step) + 1]));
            ulong survivors = 0;
            for (int quad = 0; quad < quads.Length; quad++)
            {
                ref readonly StateQuad into = ref quads[quad];
                (Quad zero, Quad one) = into.Predecessors(metrics + (2 * quad), metrics + (2 * quad) + (states >> 1));
                (Quad zeroParity, Quad oneParity) = into.Parities(Quad.Zero, parity);
                (zero, one) = (zero + zeroParity, one + (oneParity + input));
                Vector256.MaxNative(zero, one).Store(next + (StateQuad.States * quad));
                survivors |= (ulong)Vector256.GreaterThan(one, zero).ExtractMostSignificantBits() << (StateQuad.States * quad);
            }

            _survivors[step] = survivors;
            double* spare = metrics;
            metrics = next;
            next = spare;
        }
    }
}
