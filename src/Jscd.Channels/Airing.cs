using Jscd.Core;

namespace Jscd.Channels;

/// <summary>One sending of symbols for a frame. With the seed, it decides all the noise and fading that they meet.</summary>
/// <param name="Frame">Counted from 0.</param>
/// <param name="StartMs">When the first symbol goes out. Null lays frames of this one's length end to end.</param>
/// <param name="Round">0 for the frame's first transmission, and one more for each that follows.</param>
internal readonly record struct Airing(int Frame, double? StartMs = null, int Round = 0)
{
    public static implicit operator Airing(int frame) => new(frame);

    /// <summary>The run's own seed for a first transmission, and an unrelated one for each later round.</summary>
    public ulong SeedFrom(ulong seed) => Round == 0 ? seed : SplitMix.For(seed, "round", Round).Next();

    public CounterRandom RandomFrom(ulong seed) => new(SeedFrom(seed), (uint)Frame);

    /// <summary>The symbol periods from time 0 to the first symbol.</summary>
    public double FirstSymbol(int symbols, double symbolRateHz) => StartMs * symbolRateHz / 1000 ?? (double)Frame * symbols;
}
