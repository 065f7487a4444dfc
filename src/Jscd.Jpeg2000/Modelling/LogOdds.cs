using System.Numerics;
using System.Runtime.CompilerServices;
using Jscd.Core;

namespace Jscd.Jpeg2000.Modelling;

/// <summary>Between odds, chances and their logs, a value at a time. Tables make that quick, and the same on every processor.</summary>
internal static class LogOdds
{
    /// <summary>No decision is taken to be surer than this.</summary>
    public const float Most = 16;

    public const float Ln2 = 0.6931472f;

    private const int StepsInNat = 32;
    private const int Half = (int)Most * StepsInNat;
    private const int LeastExponent = -64;

    private static readonly float[] Chances = Tabulate(-Half, Half, x => 1 / (1 + ExactExp(-x)));
    private static readonly float[] LogChances = Tabulate(-Half, Half, x => -ExactLog(1 + ExactExp(-x)));
    private static readonly float[] Powers = Tabulate(LeastExponent * StepsInNat, 0, ExactExp);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Chance(float logOdds) => Chances[Place(logOdds)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float LogChance(float logOdds) => LogChances[Place(logOdds)];

    /// <summary>e^x for x up to 0, to 2%. It never falls to 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Exp(float x) => Powers[Place(x, -LeastExponent * StepsInNat, -LeastExponent * StepsInNat)];

    /// <summary>ln x for positive x, to 0.006: the exponent, and a parabola through the mantissa.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Log(float x)
    {
        int bits = BitConverter.SingleToInt32Bits(x);
        float fraction = (bits & 0x7FFFFF) * (1f / (1 << 23));
        return Ln2 * ((bits >> 23) - 127 + fraction + (0.3466f * fraction * (1 - fraction)));
    }

    private static float ExactExp(float x) => PortableMath.Exp(new Vector<float>(x))[0];

    private static float ExactLog(float x) => PortableMath.Log(new Vector<float>(x))[0];

    private static float[] Tabulate(int first, int last, Func<float, float> function) =>
        [.. Enumerable.Range(first, last - first + 1).Select(step => function((float)step / StepsInNat))];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Place(float x, int zero = Half, int last = 2 * Half) =>
        float.ConvertToIntegerNative<int>(float.MinNative(float.MaxNative((x * StepsInNat) + (zero + 0.5f), 0), last));
}
