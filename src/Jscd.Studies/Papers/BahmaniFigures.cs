using Jscd.Schemes.Ulp.Parity;

namespace Jscd.Studies.Papers;

/// <summary>One row of Bahmani's Tables 3-I to 3-IV, with its results from Tables 3-V to 3-VIII.</summary>
/// <param name="Picture">In lower case.</param>
/// <param name="LossPercent">What the parity was optimised for.</param>
/// <param name="Parity">As <c>ulp.parity</c> takes it.</param>
/// <param name="PsnrDb">For each codeblock size: before and after joint decoding, for each of the last three critical segments.</param>
internal sealed record BahmaniFigures(string Picture, int LossPercent, string Parity, double[][] PsnrDb)
{
    public static int[] Codeblocks { get; } = [16, 32, 64];

    /// <summary>Boat at 20% is left out, since its parity is misprinted.</summary>
    public static BahmaniFigures[] All { get; } =
    [
        new(
            "lena",
            10,
            "45 43x6 41x11 40x15 39x40 38x27",
            [
                [30.6, 37.5, 24.6, 30.0, 23.8, 24.3],
                [32.5, 37.1, 26.9, 32.3, 26.2, 26.8],
                [32.8, 37.0, 29.6, 32.7, 27.6, 29.5],
            ]
        ),
        new(
            "lena",
            20,
            "75 73 72x2 71x4 70 69x12 67x62 66x17",
            [
                [30.2, 33.8, 23.9, 30.0, 23.4, 23.7],
                [32.2, 33.5, 26.2, 32.1, 24.3, 26.2],
                [32.7, 35.6, 27.6, 32.6, 24.3, 27.5],
            ]
        ),
        new(
            "lena",
            30,
            "104 103 101x3 100x5 98x14 97 96x73 95 94",
            [
                [30.0, 30.1, 30.0, 30.0, 23.8, 30.0],
                [32.3, 32.4, 32.1, 32.3, 26.2, 32.1],
                [32.7, 32.7, 32.7, 32.7, 27.5, 32.6],
            ]
        ),
        new(
            "barbara",
            10,
            "44 43 41x2 40x2 39 38x93",
            [
                [22.2, 32.0, 21.7, 21.8, 21.1, 21.6],
                [22.2, 31.6, 22.0, 22.0, 21.0, 22.0],
                [22.1, 32.1, 22.0, 22.0, 21.0, 22.0],
            ]
        ),
        new(
            "barbara",
            20,
            "73 71 69x2 67x3 66x93",
            [
                [21.7, 29.4, 20.9, 21.6, 20.0, 20.9],
                [22.0, 29.0, 20.8, 22.0, 20.0, 20.8],
                [22.0, 28.3, 20.8, 22.0, 20.0, 20.8],
            ]
        ),
        new(
            "barbara",
            30,
            "102x2 98x3 97x3 95 94x4 93x8 92x79",
            [
                [22.5, 27.5, 22.0, 22.5, 21.7, 22.0],
                [23.3, 27.2, 22.5, 23.3, 22.0, 22.5],
                [23.4, 27.0, 22.5, 23.4, 22.0, 22.5],
            ]
        ),
        new(
            "goldhill",
            10,
            "46 45 43x4 42x4 41x6 40x9 39x75",
            [
                [24.7, 33.4, 23.9, 24.3, 23.7, 23.8],
                [26.5, 33.0, 25.9, 26.4, 25.3, 25.9],
                [27.6, 32.1, 26.3, 27.5, 25.2, 26.3],
            ]
        ),
        new(
            "goldhill",
            20,
            "77 76 74 73x4 72x4 71x7 70x11 68x55 67x14 66x2",
            [
                [30.6, 31.1, 29.3, 30.6, 24.4, 29.2],
                [31.2, 31.4, 30.4, 31.2, 26.4, 30.3],
                [31.9, 32.1, 30.5, 31.7, 27.5, 29.8],
            ]
        ),
        new(
            "goldhill",
            30,
            "105x2 101x3 100x3 99x5 97x20 96 95x63 94x2 93",
            [
                [29.3, 29.4, 29.2, 29.3, 24.3, 29.1],
                [30.4, 30.5, 30.2, 30.4, 26.4, 30.1],
                [30.6, 30.6, 30.5, 30.6, 27.5, 29.0],
            ]
        ),
        new(
            "boat",
            10,
            "45 43x2 42 41x5 40x7 39x57 38x27",
            [
                [29.3, 33.5, 22.6, 29.0, 21.9, 22.1],
                [29.0, 33.0, 23.9, 28.8, 22.8, 23.8],
                [28.9, 32.8, 24.3, 28.7, 22.8, 24.3],
            ]
        ),
        new(
            "boat",
            30,
            "102x2 99x3 98 97x26 96x66 95 94",
            [
                [29.0, 29.0, 28.9, 29.0, 22.8, 28.9],
                [28.9, 29.1, 28.8, 28.9, 24.5, 28.8],
                [28.9, 28.9, 28.8, 28.9, 25.5, 28.4],
            ]
        ),
    ];

    /// <summary>
    /// Table 4-VI at 10% for the first critical segment, by codeblock: basic, and then improved with 0 to 3 auxiliary bits.
    /// </summary>
    public static double[][] BarbaraExtraSeconds { get; } =
    [
        [1.9, 1.9, 1.8, 1.9, 1.9],
        [2.0, 2.0, 2.0, 2.0, 2.0],
        [34.1, 24.8, 5.8, 4.3, 4.1],
    ];

    public int[] Counts => ParityPattern.FromInline(Parity, nameof(Parity), 255, 100);

    /// <summary>The parity and the width of the last three segments, from the right.</summary>
    public KeyValuePair<int, int>[] CriticalSegments => [.. Counts.CountBy(parity => parity).Reverse().Take(3)];
}
