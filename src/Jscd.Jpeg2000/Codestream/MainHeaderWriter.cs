namespace Jscd.Jpeg2000.Codestream;

/// <summary>Writes the main header and the header of the one tile (Annex A).</summary>
internal static class MainHeaderWriter
{
    private const int TileHeaderLength = 14;

    public static void Write(List<byte> output, ImageGrid grid, CodingStyle style, Quantisation quantisation, int packetBytes)
    {
        output.AddMarker(Marker.StartOfCodestream);
        output.AddSegment(Marker.ImageSize, SizeFields(grid));
        output.AddSegment(Marker.CodingStyleDefault, CodingStyleFields(style));
        output.AddSegment(Marker.QuantisationDefault, QuantisationFields(style, quantisation));
        output.AddSegment(Marker.StartOfTilePart, [0, 0, .. UInt32(TileHeaderLength + packetBytes), 0, 1]);
        output.AddMarker(Marker.StartOfData);
    }

    public static void AddMarker(this List<byte> output, Marker marker) => output.AddRange([0xFF, (byte)marker]);

    public static void AddSegment(this List<byte> output, Marker marker, ReadOnlySpan<byte> fields)
    {
        output.AddMarker(marker);
        output.AddRange(UInt16(fields.Length + 2));
        output.AddRange(fields);
    }

    public static byte[] UInt16(int value) => [(byte)(value >> 8), (byte)value];

    private static byte[] UInt32(int value) => [.. UInt16(value >> 16), .. UInt16(value)];

    // The picture and its tile have the same size, and both lie at the origin.
    private static byte[] SizeFields(ImageGrid grid)
    {
        byte[] extent = [.. UInt32(grid.Image.Width), .. UInt32(grid.Image.Height), .. UInt32(0), .. UInt32(0)];
        return
        [
            0,
            0,
            .. extent,
            .. extent,
            .. UInt16(grid.Components.Length),
            .. grid.Components.SelectMany(each => new[] { (byte)(each.BitDepth - 1), (byte)each.Across, (byte)each.Down }),
        ];
    }

    private static byte[] CodingStyleFields(CodingStyle style)
    {
        SizeLog2[] precincts = style.PrecinctSizes.All(size => size == CodingStyle.WholePrecinct) ? [] : style.PrecinctSizes;
        PacketStyles packets =
            (precincts.Length > 0 ? PacketStyles.Precincts : 0)
            | (style.HasStartOfPacketMarkers ? PacketStyles.StartOfPacket : 0)
            | (style.HasEndOfHeaderMarkers ? PacketStyles.EndOfHeader : 0);
        return
        [
            (byte)packets,
            (byte)style.Progression,
            .. UInt16(style.Layers),
            Convert.ToByte(style.UsesColourTransform),
            (byte)style.Levels,
            (byte)(style.BlockSize.Width - 2),
            (byte)(style.BlockSize.Height - 2),
            (byte)style.Modes,
            Convert.ToByte(style.IsReversible),
            .. precincts.Select(size => (byte)((size.Height << 4) | size.Width)),
        ];
    }

    private static byte[] QuantisationFields(CodingStyle style, Quantisation quantisation) =>
        [
            (byte)((quantisation.GuardBits << 5) | (style.IsReversible ? 0 : 2)),
            .. quantisation.Steps.SelectMany(step =>
                style.IsReversible ? [(byte)(step.Exponent << 3)] : UInt16((step.Exponent << 11) | step.Mantissa)
            ),
        ];
}
