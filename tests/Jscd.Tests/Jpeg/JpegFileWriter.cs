using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg.Codes;
using Jscd.Jpeg.Scan;
using Jscd.Jpeg.Transform;

namespace Jscd.Tests.Jpeg;

/// <summary>Writes a scan of Huffman codes as a baseline JFIF file (T.81, Annex B).</summary>
internal static class JpegFileWriter
{
    public static byte[] Write(CodedScan scan)
    {
        ScanLayout layout = scan.Format.Layout;
        PictureFormat format = layout.Format;
        if (Math.Max(format.Width, format.Height) > ushort.MaxValue)
        {
            throw new InvalidInputException(
                $"a JPEG file holds at most {ushort.MaxValue} pixels a side, not {format.Width} x {format.Height}"
            );
        }

        List<byte> file = [0xFF, (byte)JpegMarker.StartOfImage];
        AddSegment(file, JpegMarker.Jfif, [.. "JFIF\0"u8, 1, 1, 0, 0, 1, 0, 1, 0, 0]);
        if (format.BitDepth != 8)
        {
            AddSegment(file, JpegMarker.OriginalDepth, [.. "JSCD"u8, (byte)format.BitDepth]);
        }

        // The first table of each kind is for luminance, and the second for both chrominance components.
        for (int table = 0; table < Math.Min(2, format.Channels); table++)
        {
            AddSegment(file, JpegMarker.QuantiserTable, [(byte)table, .. scan.Format.Steps[table].Select(step => (byte)step)]);
            AddSegment(file, JpegMarker.HuffmanTable, [(byte)table, .. Describe(scan.Format, scan.Format.Codes[table].Dc)]);
            AddSegment(file, JpegMarker.HuffmanTable, [(byte)(0x10 | table), .. Describe(scan.Format, scan.Format.Codes[table].Ac)]);
        }

        List<byte> frame = [8, .. TwoBytes(format.Height), .. TwoBytes(format.Width), (byte)format.Channels],
            selectors = [(byte)format.Channels];
        foreach ((int component, Sampling sampling) in layout.Components.Index())
        {
            int table = Math.Min(component, 1);
            frame.AddRange((byte)(component + 1), (byte)((sampling.Across << 4) | sampling.Down), (byte)table);
            selectors.AddRange((byte)(component + 1), (byte)(0x11 * table));
        }

        AddSegment(file, JpegMarker.BaselineFrame, [.. frame]);
        AddSegment(file, JpegMarker.RestartInterval, TwoBytes(layout.RestartMcus));
        AddSegment(file, JpegMarker.StartOfScan, [.. selectors, 0, Dct.Area - 1, 0]);
        foreach ((int interval, BitRange range) in scan.Intervals.Index())
        {
            AddStuffed(file, new BitReader(scan.Data, range));
            bool isLast = interval + 1 == scan.Intervals.Length;
            file.AddRange([0xFF, (byte)(isLast ? JpegMarker.EndOfImage : JpegMarker.FirstRestart + (byte)(interval % 8))]);
        }

        return [.. file];
    }

    private static byte[] Describe(ScanFormat format, PrefixCode code) =>
        (format.Syntax == ScanSyntax.Standard ? HuffmanTables.Describe(code) : null)
        ?? throw new InvalidInputException("a JPEG file can hold only Huffman codes in the standard's syntax");

    private static byte[] TwoBytes(int value) => [(byte)(value >> 8), (byte)value];

    private static void AddSegment(List<byte> file, JpegMarker marker, ReadOnlySpan<byte> body) =>
        file.AddRange([0xFF, (byte)marker, .. TwoBytes(body.Length + 2), .. body]);

    // Ones pad the last byte, and a zero follows each 0xFF so that it is no marker.
    private static void AddStuffed(List<byte> file, BitReader reader)
    {
        while (reader.Remaining > 0)
        {
            file.Add((byte)(reader.Read(8) | ((1 << Math.Max(0, -reader.Remaining)) - 1)));
            if (file[^1] == 0xFF)
            {
                file.Add((byte)JpegMarker.Stuffing);
            }
        }
    }
}
