using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Jscd.Core;

namespace Jscd.Jpeg2000.Modelling.Training;

/// <summary>Fits a network to examples by Adam, for the least cross-entropy. The same examples give the same bits on every processor.</summary>
internal sealed unsafe class Learner
{
    private const int Batch = 32;
    private const float FirstRate = 0.006f;

    private static readonly int[] Widths = [Network.Inputs, Network.FirstHidden, Network.SecondHidden, Network.Outputs];

    private readonly Network _network = new(new float[Network.WeightCount]);
    private readonly float[] _means = new float[Network.WeightCount];
    private readonly float[] _squares = new float[Network.WeightCount];
    private readonly Vector256<float>[] _units = new Vector256<float>[Batch * Network.Units];
    private readonly Vector256<float>[] _errors = new Vector256<float>[Batch * Network.Units];
    private float _unheard = 1;

    public static Network Fit(List<Vector256<float>[]> examples, int epochs, CancellationToken stop)
    {
        var learner = new Learner();
        var random = new SplitMix(1);
        foreach (ref float weight in learner._network.Weights.AsSpan())
        {
            weight = (float)(random.NextShare() - 0.5) * 0.5f;
        }

        int batches = examples.Count / Batch;
        for (int step = 0; step < epochs * batches; step++)
        {
            if (step % batches == 0)
            {
                stop.ThrowIfCancellationRequested();
                random.Shuffle(CollectionsMarshal.AsSpan(examples));
            }

            learner.Learn(
                CollectionsMarshal.AsSpan(examples).Slice(step % batches * Batch, Batch),
                FirstRate * (1 - ((float)step / (epochs * batches)))
            );
        }

        return learner._network;
    }

    // The slope of -log P(outcome) by the log odds, for outcomes of 1 and -1. It is 0 where there was no decision.
    private static Vector256<float> Slope(Vector256<float> logOdds, Vector256<float> outcomes)
    {
        Span<float> slopes = stackalloc float[8];
        for (int lane = 0; lane < slopes.Length; lane++)
        {
            slopes[lane] = -outcomes[lane] * LogOdds.Chance(-outcomes[lane] * logOdds[lane]);
        }

        return Vector256.Create<float>(slopes);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Judge(Vector256<float>[] example, Vector256<float>* outputs, Vector256<float>* errors)
    {
        ReadOnlySpan<Vector256<float>> labels = example.AsSpan(Network.Inputs);
        ReadOnlySpan<Vector256<float>> factors =
        [
            Vector256<float>.One,
            example[PlaneInputs.Lean],
            labels[Label.Along],
            labels[Label.Across],
            labels[Label.Diagonal],
            Vector256<float>.One,
            labels[Label.SignsAlong],
            labels[Label.SignsAcross],
        ];
        Vector256<float> ofOne = default;
        Vector256<float> ofSign = default;
        for (int output = 0; output < Network.Outputs; output++)
        {
            (output < Output.Sign ? ref ofOne : ref ofSign) += outputs[output] * factors[output];
        }

        ofOne = Slope(ofOne, labels[Label.One]);
        ofSign = Slope(ofSign, labels[Label.Sign]);
        for (int output = 0; output < Network.Outputs; output++)
        {
            errors[output] = (output < Output.Sign ? ofOne : ofSign) * factors[output] * example[Examples.Weight];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void PassBack(float* weights, Vector256<float>* inputs, Vector256<float>* errors, int count, int width)
    {
        for (int input = 0; input < count; input++)
        {
            Vector256<float> sum = default;
            for (int unit = 0; unit < width; unit += 2)
            {
                sum +=
                    (errors[count + unit] * weights[(input * width) + unit])
                    + (errors[count + unit + 1] * weights[(input * width) + unit + 1]);
            }

            errors[input] = sum & Vector256.GreaterThan(inputs[input], Vector256<float>.Zero);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Learn(ReadOnlySpan<Vector256<float>[]> batch, float rate)
    {
        _unheard *= 0.999f;
        fixed (
            Vector256<float>* units = _units,
                errors = _errors
        )
        fixed (float* weights = _network.Weights)
        {
            for (int i = 0, start = 0; i < Batch; i++, start += Network.Units)
            {
                batch[i].AsSpan(0, Network.Inputs).CopyTo(_units.AsSpan(start));
                _network.Run(units + start);
                Judge(batch[i], units + start + Network.FirstOutput, errors + start + Network.FirstOutput);
            }

            for (int layer = Widths.Length - 2, end = Network.WeightCount, next = Network.FirstOutput; layer >= 0; layer--)
            {
                (int count, int width) = (Widths[layer], Widths[layer + 1]);
                end -= (count + 1) * width;
                next -= count;
                for (int start = next; layer > 0 && start < _units.Length; start += Network.Units)
                {
                    PassBack(weights + end, units + start, errors + start, count, width);
                }

                Adjust(end, units + next, errors + next + count, count, width, rate);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Adjust(int firstWeight, Vector256<float>* inputs, Vector256<float>* errors, int count, int width, float rate)
    {
        for (int input = 0; input <= count; input++)
        {
            for (int unit = 0; unit < width; unit += 4)
            {
                (Vector256<float> a, Vector256<float> b, Vector256<float> c, Vector256<float> d) = (default, default, default, default);
                for (int start = 0; start < Batch * Network.Units; start += Network.Units)
                {
                    Vector256<float> x = input < count ? inputs[start + input] : Vector256<float>.One;
                    a += x * errors[start + unit];
                    b += x * errors[start + unit + 1];
                    c += x * errors[start + unit + 2];
                    d += x * errors[start + unit + 3];
                }

                int weight = firstWeight + (input * width) + unit;
                Step(weight, a, rate);
                Step(weight + 1, b, rate);
                Step(weight + 2, c, rate);
                Step(weight + 3, d, rate);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Step(int weight, Vector256<float> slopes, float rate)
    {
        // The least slope keeps a dead unit's averages out of the denormal numbers, which are slow.
        Vector128<float> halves = slopes.GetLower() + slopes.GetUpper();
        float slope = halves[0] + halves[1] + (halves[2] + halves[3]) + 1e-12f;
        _means[weight] += 0.1f * (slope - _means[weight]);
        _squares[weight] += 0.001f * ((slope * slope) - _squares[weight]);
        _network.Weights[weight] -= rate * _means[weight] / (MathF.Sqrt(_squares[weight] / (1 - _unheard)) + 1e-3f);
    }
}
