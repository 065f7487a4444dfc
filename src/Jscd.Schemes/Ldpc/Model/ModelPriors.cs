using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Jscd.Core;
using Jscd.Jpeg2000.Search;

namespace Jscd.Schemes.Ldpc.Model;

/// <summary>The channel decoder's side of the model: it sees when decoding stalls, sends soft values, and takes opinions as priors.</summary>
internal sealed class ModelPriors(DataWords words)
{
    // A frame that decodes by itself never gets as far as asking, and so costs nothing.
    private const int FirstAsking = 4;
    private const int IterationsBetween = 2;

    // An iteration has stalled if it leaves more than this share of the wrong bits that were to be expected.
    private const float StalledShare = 0.9f;
    private const int SampledBytes = 256;

    private readonly float[] _values = new float[DataWords.BatchBits];
    private sbyte[]? _soft;
    private sbyte[]? _sent;
    private sbyte[]? _opinions;
    private int _iterations;
    private int _askAt = FirstAsking;
    private float _doubt = float.MaxValue;
    private bool _isStalled;

    /// <summary>Whether the model has spoken, and so has taken over from the check of the passes.</summary>
    public bool Leads => _opinions is not null;

    /// <summary>Looks at how much the latest iteration has done.</summary>
    public void NoteIteration()
    {
        if (++_iterations >= _askAt - 1 && words.OpenWords > 0)
        {
            float doubt = SampleDoubt();
            _isStalled = _iterations >= _askAt && doubt > StalledShare * _doubt;
            _doubt = doubt;
        }
    }

    /// <summary>Null unless it is time to ask.</summary>
    public SoftChanges? TryAsk()
    {
        if (!_isStalled)
        {
            return null;
        }

        _isStalled = false;
        _askAt = _iterations + IterationsBetween;
        _soft ??= new sbyte[8 * words.DataLength];
        for (int first = 0; first < _soft.Length; first += DataWords.BatchBits)
        {
            Read(first, _soft.AsSpan(first, Math.Min(DataWords.BatchBits, _soft.Length - first)));
        }

        return SoftChanges.Between(_sent ??= new sbyte[_soft.Length], _soft);
    }

    public void Apply(SoftChanges changes)
    {
        bool isFirst = _opinions is null;
        changes.ApplyTo(_opinions ??= new sbyte[8 * words.DataLength]);
        words.BiasTogether(isFirst || changes.Mask is not [] ? _opinions.Length : 0, () => Bias(_opinions, changes, isFirst));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Bias(sbyte[] opinions, SoftChanges changes, bool isFirst)
    {
        for (int first = 0; first < opinions.Length; first += DataWords.BatchBits)
        {
            int count = Math.Min(DataWords.BatchBits, opinions.Length - first);
            if (isFirst || (changes.Mask is not [] && changes.Mask.AsSpan(first / 8, count / 8).ContainsAnyExcept((byte)0)))
            {
                for (int bit = 0; bit < count; bit++)
                {
                    _values[bit] = SoftBits.Llr(opinions[first + bit]);
                }

                words.Bias(first, _values.AsSpan(0, count));
            }
        }
    }

    private float SampleDoubt()
    {
        float doubt = 0;
        Span<float> odds = _values.AsSpan(0, 8);
        for (int place = 0; place < words.DataLength; place += Math.Max(1, words.DataLength / SampledBytes))
        {
            words.OddsAgainst(8 * place, odds);
            foreach (float against in odds)
            {
                doubt += against / (1 + against);
            }
        }

        return doubt;
    }

    // A word that has converged has odds of 0, which come out as certainty.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Read(int first, Span<sbyte> soft)
    {
        words.OddsAgainst(first, _values.AsSpan(0, soft.Length));
        foreach (ref Vector<float> some in MemoryMarshal.Cast<float, Vector<float>>(_values.AsSpan()))
        {
            some = PortableMath.Log(Vector.MaxNative(some, new Vector<float>(1e-30f)));
        }

        Span<float> signs = stackalloc float[soft.Length];
        words.Signs(first / 8, signs);
        ReadOnlySpan<float> biases = words.BiasesFrom(first);
        for (int bit = 0; bit < soft.Length; bit++)
        {
            soft[bit] = SoftBits.Of((-signs[bit] * _values[bit]) - biases[bit]);
        }
    }
}
