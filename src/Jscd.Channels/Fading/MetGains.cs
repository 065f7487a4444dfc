using System.Runtime.Intrinsics;

namespace Jscd.Channels.Fading;

/// <summary>The gains that one airing met.</summary>
internal sealed class MetGains
{
    private readonly float[] _ofSymbol;

    public MetGains(IFading fading, Airing airing, int symbols)
    {
        _ofSymbol = GC.AllocateUninitializedArray<float>(symbols);
        fading.Fill(airing, _ofSymbol);
    }

    /// <summary>Their mean power. The vectors have one width on every processor, so the sum always has one order.</summary>
    public double MeanPowerDb()
    {
        Vector128<double> sums = Vector128<double>.Zero;
        int symbol = 0;
        for (; symbol <= _ofSymbol.Length - Vector128<float>.Count; symbol += Vector128<float>.Count)
        {
            (Vector128<double> low, Vector128<double> high) = Vector128.Widen(Vector128.Create(_ofSymbol, symbol));
            sums += (low * low) + (high * high);
        }

        double sum = sums[0] + sums[1];
        foreach (double gain in _ofSymbol.AsSpan(symbol))
        {
            sum += gain * gain;
        }

        return _ofSymbol.Length == 0 ? 0 : 10 * Math.Log10(sum / _ofSymbol.Length);
    }

    /// <summary>Each symbol's gain, once for each bit that it carries.</summary>
    public float[] OfBits(int bits, int bitsPerSymbol)
    {
        if (bitsPerSymbol == 1)
        {
            return _ofSymbol;
        }

        float[] gains = GC.AllocateUninitializedArray<float>(bits);
        for (int symbol = 0, first = 0; first < bits; symbol++, first += bitsPerSymbol)
        {
            gains.AsSpan(first, Math.Min(bitsPerSymbol, bits - first)).Fill(_ofSymbol[symbol]);
        }

        return gains;
    }
}
