using Jscd.Core;

namespace Jscd.Jpeg.Codes;

/// <summary>The codes of one component's blocks.</summary>
internal sealed record BlockCodes(PrefixCode Dc, PrefixCode Ac);

/// <summary>The codes of a picture, and the names by which users choose them.</summary>
internal sealed record ScanCodes(BlockCodes Luminance, BlockCodes Chrominance)
{
    public const string HuffmanName = "huffman";
    public const string PrintedName = "printed";
    public const string DistanceTwoName = "distance-2";

    public static IReadOnlyList<string> DcNames { get; } = [HuffmanName, PrintedName, DistanceTwoName];

    public static IReadOnlyList<string> AcNames { get; } = [HuffmanName, DistanceTwoName];

    public static ScanCodes Huffman { get; } = Load(HuffmanName, HuffmanName);

    /// <summary>Each of the two is a built-in code's name, or a file whose code serves all components.</summary>
    /// <remarks>A caller that has the files' texts already can give them.</remarks>
    public static ScanCodes Load(string dc, string ac, Func<string>? dcText = null, Func<string>? acText = null)
    {
        ((PrefixCode luminanceDc, PrefixCode chrominanceDc), (PrefixCode luminanceAc, PrefixCode chrominanceAc)) = (
            LoadDc(dc, dcText),
            LoadAc(ac, acText)
        );
        return new ScanCodes(new BlockCodes(luminanceDc, luminanceAc), new BlockCodes(chrominanceDc, chrominanceAc));
    }

    public static (PrefixCode Luminance, PrefixCode Chrominance) LoadDc(string nameOrPath, Func<string>? text = null) =>
        nameOrPath switch
        {
            HuffmanName => (HuffmanTables.LuminanceDc, HuffmanTables.ChrominanceDc),
            PrintedName => (ReversibleCodes.PrintedDc, ReversibleCodes.PrintedDc),
            DistanceTwoName => (ReversibleCodes.LuminanceDc, ReversibleCodes.ChrominanceDc),
            _ => LoadFile(nameOrPath, text, "DC", JpegSymbols.Dc),
        };

    public BlockCodes[] ByComponent(int components) => components == 1 ? [Luminance] : [Luminance, Chrominance, Chrominance];

    private static (PrefixCode Luminance, PrefixCode Chrominance) LoadAc(string nameOrPath, Func<string>? text) =>
        nameOrPath switch
        {
            HuffmanName => (HuffmanTables.LuminanceAc, HuffmanTables.ChrominanceAc),
            DistanceTwoName => (ReversibleCodes.LuminanceAc, ReversibleCodes.ChrominanceAc),
            _ => LoadFile(nameOrPath, text, "AC", JpegSymbols.Ac),
        };

    private static (PrefixCode, PrefixCode) LoadFile(string path, Func<string>? text, string kind, IReadOnlyList<int> alphabet)
    {
        PrefixCode code = PrefixCodeFile.Parse(text?.Invoke() ?? InputFile.ReadText(path), path);
        string? fault = (code.Symbols.Except(alphabet).ToArray(), alphabet.Except(code.Symbols).ToArray()) switch
        {
            ([int extra, ..], _) => $"{Describe(extra)} is not one of JPEG's {alphabet.Count} {kind} symbols",
            (_, [int missing, ..]) => $"the {kind} code has no word for {Describe(missing)}",
            _ => null,
        };
        return fault is null ? (code, code) : throw new InvalidInputException($"{path}: {fault}");
    }

    private static string Describe(int symbol) => $"symbol {symbol} ({JpegSymbols.Run(symbol):X}/{JpegSymbols.Size(symbol):X})";
}
