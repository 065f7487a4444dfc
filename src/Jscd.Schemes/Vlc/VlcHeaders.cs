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
    private const int ChromaBits = 2;

    private bool IsStandard => Amplitudes is [];

    /// <exception cref="InvalidInputException">The bytes are not headers of so much data.</exception>
    public static VlcHeaders Parse(byte[] bytes, int dataBytes)
    {
        var reader = new BitReader(bytes);
        ScanLayout layout = ReadLayout(ref reader);
        (int scale, bool isStandard) = (ReadNumber(ref reader), reader.ReadBit() == 1);
        SymbolCounts? counts = reader.ReadBit() == 1 ? new SymbolCounts() : null;
        foreach ((int[] table, int symbol) in Entries(counts, layout.Format.Channels))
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
        WriteLayout(writer);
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

    // Grey has no chrominance to halve, so that pair of flags announces YCbCr, whose sampling follows. Its range is not sent.
    private static ScanLayout ReadLayout(ref BitReader reader)
    {
        (int width, int height, bool isRgb) = (ReadNumber(ref reader), ReadNumber(ref reader), reader.ReadBit() == 1);
        (int bitDepth, bool halvesChroma) = (1 + reader.Read(DepthBits), reader.ReadBit() == 1);
        Chroma chroma = !isRgb && halvesChroma ? (Chroma)reader.Read(ChromaBits) : Chroma.None;
        var format = new PictureFormat(width, height, isRgb || chroma != Chroma.None ? 3 : 1, bitDepth, chroma, isFullRange: true);
        return ScanLayout.Of(format, halvesChroma, restartMcus: ReadNumber(ref reader));
    }

    private void WriteLayout(BitWriter writer)
    {
        PictureFormat format = Layout.Format;
        WriteNumber(writer, format.Width);
        WriteNumber(writer, format.Height);
        WriteFlag(writer, format.Channels == 3 && !format.IsYCbCr);
        writer.Write(format.BitDepth - 1, DepthBits);
        WriteFlag(writer, format.IsYCbCr || Layout.Finest.BlocksPerMcu > 1);
        writer.Write((int)format.Chroma, format.IsYCbCr ? ChromaBits : 0);
        WriteNumber(writer, Layout.RestartMcus);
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
