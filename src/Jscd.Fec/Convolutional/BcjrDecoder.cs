using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Jscd.Fec.Simd;

namespace Jscd.Fec.Convolutional;

internal enum BcjrKind
{
    Exact,
    MaxLog,
}

/// <summary>The algorithm of Bahl, Cocke, Jelinek and Raviv for a terminated block. A decoder keeps its buffers, and serves one thread.</summary>
internal abstract class BcjrDecoder
{
    // Four megabytes of forward weights, which stay in the cache.
    private const int WindowWeights = 1 << 19;

    /// <param name="code">The code.</param>
    /// <param name="kind">Exact or max-log.</param>
    /// <param name="windowSteps">The steps whose forward weights are held at once. It changes the speed, and never the result.</param>
    public static BcjrDecoder Create(ConvolutionalCode code, BcjrKind kind, int? windowSteps = null) =>
        kind == BcjrKind.Exact
            ? new BcjrDecoder<SumProduct>(code, windowSteps ?? (WindowWeights / code.States))
            : new BcjrDecoder<MaxSum>(code, windowSteps ?? (WindowWeights / code.States));

    /// <param name="llrs">The channel's LLRs of the whole codeword.</param>
    /// <param name="priors">An LLR for each information bit, or empty for none.</param>
    /// <param name="extrinsic">Gets each information bit's posterior less its prior, which includes what the channel said of it.</param>
    public abstract void Decode(ReadOnlySpan<float> llrs, ReadOnlySpan<float> priors, Span<float> extrinsic);
}

/// <summary>Keeps the states across the lanes, so one long block is as quick as many short ones.</summary>
internal sealed unsafe class BcjrDecoder<TAlgebra>(ConvolutionalCode code, int windowSteps) : BcjrDecoder
    where TAlgebra : struct, IPathAlgebra
{
    private readonly StateQuad[] _quads = StateQuad.AllOf(code);
    private readonly AlignedFloats _branches = new(8 * code.States);
    private AlignedFloats _alphas = new(0);
    private float[] _weights = [];
    private float[] _odds = [];
    private double[] _checkpoints = [];

    public override void Decode(ReadOnlySpan<float> llrs, ReadOnlySpan<float> priors, Span<float> extrinsic)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(llrs.Length, code.SymbolsFor(extrinsic.Length));
        (int steps, int states) = (llrs.Length / 2, code.States);
        int windows = (steps + windowSteps - 1) / windowSteps;
        Reserve(steps, windows);
        Weigh(llrs, priors);

        // A long block keeps only the forward weights at the start of each window, and works the rest out again.
        var alphas = (double*)_alphas.Start;
        Span<double> first = new(alphas, states);
        first.Fill(TAlgebra.Zero);
        first[0] = TAlgebra.One;
        for (int window = 0; window < windows - 1; window++)
        {
            first.CopyTo(_checkpoints.AsSpan(window * states));
            Forward(window * windowSteps, windowSteps);
            new Span<double>(alphas + (windowSteps * states), states).CopyTo(first);
        }

        first.CopyTo(_checkpoints.AsSpan((windows - 1) * states));
        Span<double> lastBranches = new(_branches.Start, 2 * states);
        lastBranches.Fill(TAlgebra.Zero);
        lastBranches[0] = TAlgebra.One;
        for (int window = windows - 1; window >= 0; window--)
        {
            int count = Math.Min(windowSteps, steps - (window * windowSteps));
            _checkpoints.AsSpan(window * states, states).CopyTo(first);
            Forward(window * windowSteps, count);
            Backward(window * windowSteps, count);
        }

        for (int step = 0; step < extrinsic.Length; step += Vector<float>.Count)
        {
            TAlgebra.LlrOf(new Vector<float>(_odds, step)).CopyTo(_odds, step);
        }

        for (int step = 0; step < extrinsic.Length; step++)
        {
            extrinsic[step] = _odds[step] + float.ClampNative(llrs[2 * step], -TAlgebra.MaxLlr, TAlgebra.MaxLlr);
        }

        GC.KeepAlive(this);
    }

    private void Reserve(int steps, int windows)
    {
        if (_odds.Length < steps + Vector<float>.Count)
        {
            _odds = new float[steps + (steps / 4) + Vector<float>.Count];
            _weights = new float[2 * _odds.Length];
            int alphaFloats = 2 * code.States * (Math.Min(_odds.Length, windowSteps) + 1);
            _alphas = _alphas.Length < alphaFloats ? new AlignedFloats(alphaFloats) : _alphas;
        }

        _checkpoints = _checkpoints.Length < windows * code.States ? new double[windows * code.States] : _checkpoints;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Weigh(ReadOnlySpan<float> llrs, ReadOnlySpan<float> priors)
    {
        float[] weights = _weights;
        llrs.CopyTo(weights);
        for (int step = 0; step < priors.Length; step++)
        {
            weights[2 * step] += priors[step];
        }

        var limit = new Vector<float>(TAlgebra.MaxLlr);
        for (int i = 0; i < llrs.Length; i += Vector<float>.Count)
        {
            TAlgebra.WeightOfOne(Vector.ClampNative(new Vector<float>(weights, i), -limit, limit)).CopyTo(weights, i);
        }
    }

    /// <summary>The recursion for alpha. Each step is scaled by the total of the one before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Forward(int firstStep, int count)
    {
        (StateQuad[] quads, float[] weights, int states) = (_quads, _weights, code.States);
        var alpha = (double*)_alphas.Start;
        Vector256<double> total = Vector256.Load(alpha);
        for (int state = StateQuad.States; state < states; state += StateQuad.States)
        {
            total = TAlgebra.Plus(total, Vector256.Load(alpha + state));
        }

        for (int step = firstStep; step < firstStep + count; step++, alpha += states)
        {
            Vector256<double> scale = TAlgebra.Normaliser(StateQuad.Total<TAlgebra>(total));
            var input = Vector256.Create((double)weights[2 * step]);
            var parity = Vector256.Create((double)weights[(2 * step) + 1]);
            total = Vector256.Create(TAlgebra.Zero);
            for (nint quad = 0; quad < quads.Length; quad++)
            {
                ref readonly StateQuad into = ref quads[quad];
                (Vector256<double> zero, Vector256<double> one) = into.Predecessors(alpha + (2 * quad), alpha + (2 * quad) + (states >> 1));
                (Vector256<double> zeroParity, Vector256<double> oneParity) = into.Parities(Vector256.Create(TAlgebra.One), parity);
                Vector256<double> next = TAlgebra.Plus(TAlgebra.Times(zero, zeroParity), TAlgebra.Times(one, TAlgebra.Times(oneParity, input)));
                next = TAlgebra.Times(next, scale);
                next.Store(alpha + states + (StateQuad.States * quad));
                total = TAlgebra.Plus(total, next);
            }
        }
    }

    /// <summary>The recursion for beta, and each step's odds without its own input's weight.</summary>
    /// <remarks>What passes from step to step is beta times gamma on each branch; two neighbouring branches leave one state.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Backward(int firstStep, int count)
    {
        (StateQuad[] quads, float[] weights, float[] odds, int states) = (_quads, _weights, _odds, code.States);
        var later = (Vector256<double>*)_branches.Start;
        Vector256<double>* earlier = later + (2 * quads.Length);
        double* alpha = (double*)_alphas.Start + ((count - 1) * states);
        Vector256<double> total = Vector256.Create(TAlgebra.Zero);
        for (int quad = 0; quad < quads.Length; quad++)
        {
            total = TAlgebra.Plus(total, TAlgebra.Plus(later[quad], later[quads.Length + quad]));
        }

        for (int step = firstStep + count - 1; step >= firstStep; step--, alpha -= states)
        {
            Vector256<double> scale = TAlgebra.Normaliser(StateQuad.Total<TAlgebra>(total));
            Vector256<double> input = TAlgebra.Times(scale, Vector256.Create((double)weights[2 * step]));
            var parity = Vector256.Create((double)weights[(2 * step) + 1]);
            Vector256<double> ofZero = total = Vector256.Create(TAlgebra.Zero), ofOne = total;
            for (nint quad = 0; quad < quads.Length; quad++)
            {
                ref readonly StateQuad into = ref quads[quad];
                (Vector256<double> even, Vector256<double> odd) = StateQuad.Unzip(later[2 * quad], later[(2 * quad) + 1]);
                Vector256<double> beta = TAlgebra.Plus(even, odd);
                (Vector256<double> zero, Vector256<double> one) = into.Parities(Vector256.Create(TAlgebra.One), parity);
                (zero, one) = (TAlgebra.Times(beta, zero), TAlgebra.Times(beta, one));
                (Vector256<double> byZero, Vector256<double> byOne) = into.Predecessors(alpha + (2 * quad), alpha + (2 * quad) + (states >> 1));
                (ofZero, ofOne) = (TAlgebra.Plus(ofZero, TAlgebra.Times(byZero, zero)), TAlgebra.Plus(ofOne, TAlgebra.Times(byOne, one)));
                (Vector256<double> low, Vector256<double> high) = into.Exchange(TAlgebra.Times(zero, scale), TAlgebra.Times(one, input));
                earlier[quad] = low;
                earlier[quads.Length + quad] = high;
                total = TAlgebra.Plus(total, TAlgebra.Plus(low, high));
            }

            odds[step] = TAlgebra.Odds(StateQuad.Total<TAlgebra>(ofZero).ToScalar(), StateQuad.Total<TAlgebra>(ofOne).ToScalar());
            Vector256<double>* spare = later;
            later = earlier;
            earlier = spare;
        }

        new Span<double>(later, 2 * states).CopyTo(new Span<double>(_branches.Start, 2 * states));
    }
}
