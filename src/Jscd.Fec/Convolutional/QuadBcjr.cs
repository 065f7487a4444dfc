using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Jscd.Fec.Simd;
using Quad = System.Runtime.Intrinsics.Vector256<double>;

namespace Jscd.Fec.Convolutional;

/// <summary>Keeps the states across the lanes, so one long block is as quick as many short ones.</summary>
internal sealed unsafe class QuadBcjr<TAlgebra>(ConvolutionalCode code, int windowSteps, OctetSweeps? octets = null) : BcjrDecoder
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
            Sweep(window * windowSteps, count);
        }

        WriteExtrinsic(llrs, extrinsic);
        GC.KeepAlive(this);
    }

    private void Sweep(int firstStep, int count)
    {
        if (octets is null)
        {
            Forward(firstStep, count);
            Backward(firstStep, count);
            return;
        }

        ReadOnlySpan<float> weights = _weights.AsSpan(2 * firstStep, 2 * count);
        octets.Run(weights, (Vector512<double>*)_alphas.Start, (Vector512<double>*)_branches.Start, _odds.AsSpan(firstStep, count));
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteExtrinsic(ReadOnlySpan<float> llrs, Span<float> extrinsic)
    {
        float[] odds = _odds;
        for (int step = 0; step < extrinsic.Length; step += Vector<float>.Count)
        {
            TAlgebra.LlrOf(new Vector<float>(odds, step)).CopyTo(odds, step);
        }

        for (int step = 0; step < extrinsic.Length; step++)
        {
            extrinsic[step] = odds[step] + float.ClampNative(llrs[2 * step], -TAlgebra.MaxLlr, TAlgebra.MaxLlr);
        }
    }

    /// <summary>The recursion for alpha. Each step is scaled by the total of the one before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Forward(int firstStep, int count)
    {
        (StateQuad[] quads, float[] weights, int states) = (_quads, _weights, code.States);
        var alpha = (double*)_alphas.Start;
        Quad total = Vector256.Load(alpha);
        for (int state = StateQuad.States; state < states; state += StateQuad.States)
        {
            total = TAlgebra.Plus(total, Vector256.Load(alpha + state));
        }

        for (int step = firstStep; step < firstStep + count; step++, alpha += states)
        {
            Quad scale = TAlgebra.Normaliser(StateQuad.Total<TAlgebra>(total));
            Quad input = StateQuad.All(weights[2 * step]);
            Quad parity = StateQuad.All(weights[(2 * step) + 1]);
            total = Vector256.Create(TAlgebra.Zero);
            for (nint quad = 0; quad < quads.Length; quad++)
            {
                ref readonly StateQuad into = ref quads[quad];
                (Quad zero, Quad one) = into.Predecessors(alpha + (2 * quad), alpha + (2 * quad) + (states >> 1));
                (Quad zeroParity, Quad oneParity) = into.Parities(Vector256.Create(TAlgebra.One), parity);
                Quad next = TAlgebra.Plus(TAlgebra.Times(zero, zeroParity), TAlgebra.Times(one, TAlgebra.Times(oneParity, input)));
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
        var later = (Quad*)_branches.Start;
        Quad* earlier = later + (2 * quads.Length);
        double* alpha = (double*)_alphas.Start + ((count - 1) * states);
        Quad total = Vector256.Create(TAlgebra.Zero);
        for (int quad = 0; quad < quads.Length; quad++)
        {
            total = TAlgebra.Plus(total, TAlgebra.Plus(later[quad], later[quads.Length + quad]));
        }

        for (int step = firstStep + count - 1; step >= firstStep; step--, alpha -= states)
        {
            Quad scale = TAlgebra.Normaliser(StateQuad.Total<TAlgebra>(total));
            Quad input = TAlgebra.Times(scale, StateQuad.All(weights[2 * step]));
            Quad parity = StateQuad.All(weights[(2 * step) + 1]);
            Quad ofZero = total = Vector256.Create(TAlgebra.Zero), ofOne = total;
            for (nint quad = 0; quad < quads.Length; quad++)
            {
                ref readonly StateQuad into = ref quads[quad];
                (Quad even, Quad odd) = StateQuad.Unzip(later[2 * quad], later[(2 * quad) + 1]);
                Quad beta = TAlgebra.Plus(even, odd);
                (Quad zero, Quad one) = into.Parities(Vector256.Create(TAlgebra.One), parity);
                (zero, one) = (TAlgebra.Times(beta, zero), TAlgebra.Times(beta, one));
                (Quad byZero, Quad byOne) = into.Predecessors(alpha + (2 * quad), alpha + (2 * quad) + (states >> 1));
                (ofZero, ofOne) = (TAlgebra.Plus(ofZero, TAlgebra.Times(byZero, zero)), TAlgebra.Plus(ofOne, TAlgebra.Times(byOne, one)));
                (Quad low, Quad high) = into.Exchange(TAlgebra.Times(zero, scale), TAlgebra.Times(one, input));
                earlier[quad] = low;
                earlier[quads.Length + quad] = high;
                total = TAlgebra.Plus(total, TAlgebra.Plus(low, high));
            }

            odds[step] = TAlgebra.Odds(StateQuad.Total<TAlgebra>(ofZero).ToScalar(), StateQuad.Total<TAlgebra>(ofOne).ToScalar());
            Quad* spare = later;
            later = earlier;
            earlier = spare;
        }

        new Span<double>(later, 2 * states).CopyTo(new Span<double>(_branches.Start, 2 * states));
    }
}
