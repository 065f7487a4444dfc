using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg.Codes;
using Jscd.Jpeg.Scan;
using Jscd.Jpeg.Transform;

namespace Jscd.Schemes.Vlc;

/// <summary>What a receiver needs to read a frame's data. The lengths of the intervals stand in for JPEG's restart markers.</summary>
/// <param name="Layout">The picture's shape, sampling and restart interval.</param>
/// <param name="Scale">Of the quantiser.</param>
/// <param name="Intervals">The words of each. They follow each other with no padding.</param>
/// <param name="Amplitudes">These follow the words. With none the data is standard JPEG, and otherwise it has the scenario's codes.</param>
/// <param name="Counts">For a receiver that iterates. They are sent rounded down to powers of 2.</param>
internal sealed record VlcHeaders(ScanLayout Layout, int Scale, BitRange[] Intervals, BitRange[] Amplitudes, SymbolCounts? Counts)
{
    // A number of any size is sent as its length in so many bits, and then its bits.
    private const int LengthBits = 5;
    private const int DepthBits = 4;

    private bool IsStandard => Amplitudes is [];

    /// <exception cref="InvalidInputException">The bytes are not headers of so much data.</exception>
    public static VlcHeaders Parse(byte[] bytes, int dataBytes)
    {
        var reader = new BitReader(bytes);
        var format = new PictureFormat(
            ReadNumber(ref reader),
            ReadNumber(ref reader),
            1 + (2 * reader.ReadBit()),
            1 + reader.Read(DepthBits)
        );
        var layout = ScanLayout.Of(format, halvesChroma: reader.ReadBit() == 1, restartMcus: ReadNumber(ref reader));
        (int scale, bool isStandard) = (ReadNumber(ref reader), reader.ReadBit() == 1);
        SymbolCounts? counts = reader.ReadBit() == 1 ? new SymbolCounts() : null;
        foreach ((int[] table, int symbol) in Entries(counts, format.Channels))
        {
            table[symbol] = reader.ReadBit() == 1 ? 1 << reader.Read(LengthBits) : 0;
        }

        BitRange[]? intervals = IntervalLengths.Read(ref reader, layout.Intervals, 0, 8L * dataBytes);
        BitRange[]? amplitudes =
            intervals is null ? null
            : isStandard ? []
            : IntervalLengths.Read(ref reader, layout.Intervals, intervals[^1].End, 8L * dataBytes);
        return amplitudes is not null && scale <= Quantiser.CoarsestScale && layout.Blocks <= 8L * dataBytes
            ? new VlcHeaders(layout, scale, intervals!, amplitudes, counts)
            : throw new InvalidInputException("the frame's headers are not those of the vlc scheme, or do not match its data");
    }

    public byte[] ToBytes()
    {
        var writer = new BitWriter();
        WriteNumber(writer, Layout.Format.Width);
        WriteNumber(writer, Layout.Format.Height);
        WriteFlag(writer, Layout.Format.Channels == 3);
        writer.Write(Layout.Format.BitDepth - 1, DepthBits);
        WriteFlag(writer, Layout.Finest.BlocksPerMcu > 1);
        WriteNumber(writer, Layout.RestartMcus);
        WriteNumber(writer, Scale);
        WriteFlag(writer, IsStandard);
        WriteFlag(writer, Counts is not null);
        foreach ((int[] table, int symbol) in Entries(Counts, Layout.Format.Channels))
        {
            WriteFlag(writer, table[symbol] > 0);
            writer.Write(int.Log2(table[symbol]), table[symbol] > 0 ? LengthBits : 0);
        }

        IntervalLengths.Write(writer, Intervals);
        if (!IsStandard)
        {
            IntervalLengths.Write(writer, Amplitudes);
        }

        return writer.ToBytes();
    }

    public CodedScan ScanOf(byte[] data, ScanCodes scenarioCodes)
    {
        int components = Layout.Components.Count;
        (ScanCodes codes, ScanSyntax syntax) = IsStandard
            ? (ScanCodes.Huffman, ScanSyntax.Standard)
            : (scenarioCodes, ScanSyntax.Partitioned);
        var format = new ScanFormat(Layout, Quantiser.Steps(components, Scale), codes.ByComponent(components), syntax);
        return new CodedScan(format, data, Intervals, Amplitudes);
    }

    private static IEnumerable<(int[] Table, int Symbol)> Entries(SymbolCounts? counts, int channels) =>
        counts is null
            ? []
            : Enumerable
                .Range(0, Math.Min(2, channels))
                .SelectMany(component =>
                    JpegSymbols
                        .Dc.Select(symbol => (counts.Dc(component), symbol))
                        .Concat(JpegSymbols.Ac.Select(symbol => (counts.Ac(component), symbol)))
                );

    private static int ReadNumber(ref BitReader reader) => reader.Read(reader.Read(LengthBits));

    private static void WriteNumber(BitWriter writer, int number)
    {
        writer.Write(JpegSymbols.SizeOf(number), LengthBits);
        writer.Write(number, JpegSymbols.SizeOf(number));
    }

    private static void WriteFlag(BitWriter writer, bool flag) => writer.Write(flag ? 1 : 0, 1);
}
