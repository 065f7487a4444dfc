using System.Runtime.CompilerServices;
using Jscd.Jpeg2000.Modelling;

namespace Jscd.Jpeg2000.Search;

/// <summary>A soft value is log P(0)/P(1) of a bit, as a signed byte.</summary>
internal static class SoftBits
{
    public const int StepsInNat = 8;

    /// <summary>The most that the model says for a bit. The code must still be able to overturn it.</summary>
    public const int Vouched = 10 * StepsInNat;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static sbyte Of(float llr, int most = sbyte.MaxValue) => (sbyte)MathF.Round(Math.Clamp(llr * StepsInNat, -most, most));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Llr(int soft) => soft * (1f / StepsInNat);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float LogChance(int soft, int bit) => LogOdds.LogChance(Llr(bit == 0 ? soft : -soft));
}
