namespace Jscd.Core;

/// <summary>
/// The SplitMix64 generator. The framework does not promise to keep its seeded sequences, and codes and layouts must never change.
/// </summary>
internal struct SplitMix(ulong seed)
{
    private ulong _state = seed;

    public ulong Next()
    {
        ulong mixed = _state += 0x9E3779B97F4A7C15;
        mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9;
        mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EB;
        return mixed ^ (mixed >> 31);
    }

    /// <summary>A generator for one use in one frame, unrelated to those of other uses and frames.</summary>
    public static SplitMix For(ulong seed, string use, int frame) =>
        new(new SplitMix(use.Aggregate(seed, (mixed, letter) => new SplitMix(mixed).Next() + letter) + ((ulong)frame << 32)).Next());

    /// <summary>Uniform from 0 up to, but not at, 1.</summary>
    public double NextShare() => Math.ScaleB(Next() >> 11, -53);

    public int Below(int limit) => (int)Math.BigMul(Next(), (ulong)limit, out _);

    public void Shuffle<T>(Span<T> items)
    {
        for (int last = items.Length - 1; last > 0; last--)
        {
            int other = Below(last + 1);
            (items[last], items[other]) = (items[other], items[last]);
        }
    }
}
