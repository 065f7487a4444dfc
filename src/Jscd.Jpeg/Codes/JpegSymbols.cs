using System.Numerics;

namespace Jscd.Jpeg.Codes;

/// <summary>JPEG's symbols. The high four bits of one are a run of zeros, and its low four a count of amplitude bits.</summary>
internal static class JpegSymbols
{
    public const int EndOfBlock = 0x00;
    public const int SixteenZeros = 0xF0;
    public const int MaxDcSize = 11;
    public const int MaxAcSize = 10;

    public static IReadOnlyList<int> Dc { get; } = [.. Enumerable.Range(0, MaxDcSize + 1)];

    public static IReadOnlyList<int> Ac { get; } =
    [
        .. Enumerable
            .Range(0, PrefixCode.AlphabetSize)
            .Where(symbol => symbol is EndOfBlock or SixteenZeros || Size(symbol) is > 0 and <= MaxAcSize),
    ];

    public static int Size(int symbol) => symbol & 15;

    public static int Run(int symbol) => symbol >> 4;

    /// <summary>The amplitude bits that a coefficient or a DC difference needs (T.81, tables F.1 and F.2).</summary>
    public static int SizeOf(int value) => 32 - BitOperations.LeadingZeroCount((uint)Math.Abs(value));

    /// <summary>The number whose low bits are a value's amplitude bits (T.81, F.1.2.1.1).</summary>
    public static int Amplitude(int value) => value < 0 ? value - 1 : value;

    /// <summary>The value that amplitude bits stand for (T.81, figure F.12).</summary>
    public static int Extend(int amplitude, int size) => amplitude < (1 << size) >> 1 ? amplitude - (1 << size) + 1 : amplitude;
}
