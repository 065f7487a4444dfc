using Jscd.Fec.Ldpc.Standards;
using Jscd.Scenarios;
using Jscd.Scenarios.Modes;

namespace Jscd.Studies.Modes;

/// <summary>The modes that nr-auto chooses from, about 0.6 dB apart. Each has the longest block of its base graph.</summary>
internal static class ModeLadder
{
    // A length is so many blocks of the largest lifting, which fill whole symbols of every modulation.
    private const int BlockBits = 384;
    private const int LongestOfGraph2AboveAQuarter = 3824;

    public static IReadOnlyList<Mode> All { get; } =
    [
        .. Rungs("qpsk", NrCodes.MaxInformationBitsOfGraph2, [66, 57, 50, 44]),
        .. Rungs("qpsk", LongestOfGraph2AboveAQuarter, [39, 35]),
        .. Rungs("qpsk", NrCodes.MaxInformationBits, [66, 60, 54, 49, 44, 40, 36, 33, 30]),
        .. Rungs("16qam", NrCodes.MaxInformationBits, [55, 51, 47, 44, 41, 38, 35, 33, 31, 29]),
        .. Rungs("64qam", NrCodes.MaxInformationBits, [42, 40, 38, 36, 34, 33, 32, 31, 30, 29, 28]),
        .. Rungs("256qam", NrCodes.MaxInformationBits, [36, 35, 34, 33, 32, 31, 30, 29, 28, 27, 26, 25, 24]),
    ];

    private static IEnumerable<Mode> Rungs(string modulation, int informationBits, int[] lengths) =>
        lengths.Select(blocks => new Mode(
            new CodeSize(blocks * BlockBits, informationBits),
            RadioKeys.Modulation.Kind.Parse(RadioKeys.Modulation.Name, modulation)
        ));
}
