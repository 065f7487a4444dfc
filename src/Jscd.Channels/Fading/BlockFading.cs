using System.Buffers;
using System.Numerics;
using Jscd.Core;

namespace Jscd.Channels.Fading;

/// <summary>A new, independent gain for each symbol.</summary>
internal sealed class SymbolFading(Rice rice, ulong seed) : IFading
{
    private readonly ulong _seedX = SplitMix.For(seed, "scatter", 0).Next();
    private readonly ulong _seedY = SplitMix.For(seed, "scatter", 1).Next();

    public void Fill(Airing airing, Span<float> gains)
    {
        if (rice.IsRayleigh)
        {
            airing.RandomFrom(seed).FillRayleigh(gains);
            return;
        }

        int padded = gains.Length + Vector<float>.Count;
        float[] buffer = ArrayPool<float>.Shared.Rent(2 * padded);
        Span<float> x = buffer.AsSpan(0, padded);
        Span<float> y = buffer.AsSpan(padded, padded);
        airing.RandomFrom(_seedX).FillNormal(x);
        airing.RandomFrom(_seedY).FillNormal(y);
        for (int symbol = 0; symbol < gains.Length; symbol += Vector<float>.Count)
        {
            rice.GainOf(new Vector<float>(x[symbol..]), new Vector<float>(y[symbol..])).CopyTo(x[symbol..]);
        }

        x[..gains.Length].CopyTo(gains);
        ArrayPool<float>.Shared.Return(buffer);
    }
}

/// <summary>One gain for each frame, which its later rounds meet too.</summary>
internal sealed class FrameFading(Rice rice, ulong seed) : IFading
{
    private readonly SymbolFading _draws = new(rice, seed);

    public void Fill(Airing airing, Span<float> gains)
    {
        Span<float> gain = stackalloc float[1];
        _draws.Fill(airing.Frame, gain);
        gains.Fill(gain[0]);
    }
}

/// <summary>One gain for each block of symbols. Blocks count from time 0 if there is a symbol rate, and else from each airing.</summary>
internal sealed class BlockFading(Rice rice, ulong seed, int blockSymbols, double? symbolRateHz) : IFading
{
    // Gains are drawn a page at a time, so that any block's can be had without those before it.
    private const int PageBlocks = 256;

    private readonly SymbolFading _draws = new(rice, seed);

    public void Fill(Airing airing, Span<float> gains)
    {
        if (symbolRateHz is not { } rate)
        {
            FillFromOwnStart(airing, gains);
            return;
        }

        Span<float> page = stackalloc float[PageBlocks];
        long position = (long)Math.Round(airing.FirstSymbol(gains.Length, rate));
        for (long drawn = -1; !gains.IsEmpty;)
        {
            (long block, long used) = Math.DivRem(position, blockSymbols);
            if (block / PageBlocks != drawn)
            {
                drawn = block / PageBlocks;
                _draws.Fill(new Airing((int)drawn, Round: (int)(drawn >> 32)), page);
            }

            int length = (int)Math.Min(gains.Length, blockSymbols - used);
            gains[..length].Fill(page[(int)(block % PageBlocks)]);
            gains = gains[length..];
            position += length;
        }
    }

    // The blocks' gains are drawn into the span's start, and spread from the last so that none is overwritten unread.
    private void FillFromOwnStart(Airing airing, Span<float> gains)
    {
        int blocks = (int)(((long)gains.Length + blockSymbols - 1) / blockSymbols);
        _draws.Fill(airing, gains[..blocks]);
        for (int block = blocks - 1; block >= 0; block--)
        {
            int first = block * blockSymbols;
            gains.Slice(first, Math.Min(blockSymbols, gains.Length - first)).Fill(gains[block]);
        }
    }
}
