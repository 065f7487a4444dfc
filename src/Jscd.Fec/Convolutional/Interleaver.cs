using Jscd.Core;

namespace Jscd.Fec.Convolutional;

/// <summary>A permutation of a block. Captures depend on the one that a length and a seed give, so it must never change.</summary>
internal sealed class Interleaver
{
    private readonly int[] _sourceOf;

    private Interleaver(int length) => _sourceOf = [.. Enumerable.Range(0, length)];

    public int Length => _sourceOf.Length;

    public static Interleaver Identity(int length) => new(length);

    public static Interleaver Random(int length, ulong seed)
    {
        var interleaver = new Interleaver(length);
        new SplitMix(seed).Shuffle<int>(interleaver._sourceOf);
        return interleaver;
    }

    public void Interleave<T>(ReadOnlySpan<T> plain, Span<T> shuffled)
    {
        int[] sourceOf = _sourceOf;
        for (int i = 0; i < sourceOf.Length; i++)
        {
            shuffled[i] = plain[sourceOf[i]];
        }
    }

    public void Deinterleave<T>(ReadOnlySpan<T> shuffled, Span<T> plain)
    {
        int[] sourceOf = _sourceOf;
        for (int i = 0; i < sourceOf.Length; i++)
        {
            plain[sourceOf[i]] = shuffled[i];
        }
    }
}
