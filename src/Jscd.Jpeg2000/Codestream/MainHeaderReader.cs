using Jscd.Core;
using Jscd.Imaging;

namespace Jscd.Jpeg2000.Codestream;

/// <summary>The headers before the first packet, and where the packets lie. The end may be past that of a file that is cut short.</summary>
internal sealed record MainHeader(CodingStyle Style, Quantisation Quantisation, int PacketsStart, long PacketsEnd);

/// <summary>Reads the main header and the tile's header (Annex A). What the decoder cannot do is refused by name.</summary>
internal static class MainHeaderReader
{
    public static MainHeader Read(ReadOnlyMemory<byte> codestream)
    {
        if (codestream.Span is not [0xFF, 0x4F, 0xFF, 0x51, ..])
        {
            throw codestream.Span is [0, 0, 0, 12, (byte)'j', (byte)'P', ..]
                ? Unsupported("a JP2 container")
                : new InvalidInputException("not a JPEG 2000 codestream");
        }

        var reader = new ByteReader(codestream);
        reader.UInt32();
        PictureFormat format = ReadSize(reader.Segment());
        CodingStyle? style = null;
        ByteReader? quantisation = null;
        long? packetsEnd = null;
        for (Marker marker; (marker = (Marker)reader.UInt16()) != Marker.StartOfData;)
        {
            int start = reader.Position - 2;
            ByteReader fields = reader.Segment();
            switch (marker)
            {
                case Marker.CodingStyleDefault:
                    style = ReadCodingStyle(fields, format);
                    break;
                case Marker.QuantisationDefault:
                    quantisation = fields;
                    break;
                case Marker.StartOfTilePart:
                    packetsEnd = ReadTilePart(fields) is > 0 and var length ? start + length : long.MaxValue;
                    break;
                default:
                    RequireHarmless(marker);
                    break;
            }
        }

        if (style is null || quantisation is null || packetsEnd is null || packetsEnd < reader.Position)
        {
            throw Damaged("its COD, QCD or SOT marker segment is missing or wrong");
        }

        if (packetsEnd < codestream.Length && codestream.Span[(int)packetsEnd..] is [0xFF, 0x90, ..])
        {
            throw Unsupported("more than one tile-part");
        }

        return new MainHeader(style, ReadQuantisation(quantisation, style), reader.Position, packetsEnd.Value);
    }

    private static void RequireHarmless(Marker marker)
    {
        string? feature = marker switch
        {
            Marker.Capabilities => "high-throughput JPEG 2000 or another extension",
            Marker.CodingStyleComponent or Marker.QuantisationComponent => "settings for single components",
            Marker.RegionOfInterest => "a region of interest",
            Marker.ProgressionChange => "a change of progression order",
            Marker.PackedMainHeaders or Marker.PackedTileHeaders => "packed packet headers",
            < (Marker)0xFF00 => throw Damaged("a marker is missing"),
            _ => null,
        };
        if (feature is not null)
        {
            throw Unsupported(feature);
        }
    }

    // A.5.1.
    private static PictureFormat ReadSize(ByteReader fields)
    {
        Refuse((fields.UInt16() & 0x8000) != 0, "Part 2 extensions");
        long width = fields.UInt32(),
            height = fields.UInt32();
        Refuse((fields.UInt32() | fields.UInt32()) != 0, "an image offset");
        long tileWidth = fields.UInt32(),
            tileHeight = fields.UInt32();
        Refuse((fields.UInt32() | fields.UInt32()) != 0 || tileWidth < width || tileHeight < height, "more than one tile");
        int components = fields.UInt16();
        Refuse(components is not (1 or 3), $"{components} components");
        int? depthField = null;
        Span<int> steps = stackalloc int[components];
        for (int component = 0; component < components; component++)
        {
            int field = fields.Byte();
            Refuse(field >= 0x80, "signed samples");
            Refuse(field != (depthField ??= field), "components of different depths");
            steps[component] = fields.UInt16();
        }

        // A codestream names no colour space. Subsampled components are taken for sYCC, as other decoders take them.
        Chroma chroma = steps switch
        {
            [0x0101] or [0x0101, 0x0101, 0x0101] => Chroma.None,
            [0x0101, 0x0201, 0x0201] => Chroma.YCbCr422,
            [0x0101, 0x0202, 0x0202] => Chroma.YCbCr420,
            _ => throw Unsupported("subsampled components"),
        };
        return new PictureFormat(width, height, components, depthField!.Value + 1, chroma, isFullRange: true);
    }

    // A.6.1.
    private static CodingStyle ReadCodingStyle(ByteReader fields, PictureFormat format)
    {
        var packets = (PacketStyles)fields.Byte();
        int progression = fields.Byte(),
            layers = fields.UInt16(),
            colourTransform = fields.Byte(),
            levels = fields.Byte();
        var block = new SizeLog2(fields.Byte() + 2, fields.Byte() + 2);
        var modes = (BlockModes)fields.Byte();
        int wavelet = fields.Byte();
        if (
            (int)packets > 7
            || progression > 4
            || layers == 0
            || colourTransform > (format.IsSubsampled ? 0 : 1)
            || levels > 32
            || block.Width + block.Height > 12
            || wavelet > 1
        )
        {
            throw Damaged("a field of its COD marker segment is out of range");
        }

        Refuse(progression > 1, "a progression by position or component");
        BlockModes otherModes = modes & ~(BlockModes.Restart | BlockModes.PredictableTermination);
        Refuse(otherModes != BlockModes.None, $"the coding mode {otherModes}");
        var precincts = new SizeLog2[levels + 1];
        for (int resolution = 0; resolution <= levels; resolution++)
        {
            int field = packets.HasFlag(PacketStyles.Precincts) ? fields.Byte() : 0xFF;
            precincts[resolution] = new SizeLog2(field & 15, field >> 4);
            if (resolution > 0 && Math.Min(field & 15, field >> 4) == 0)
            {
                throw Damaged("a precinct is too small");
            }
        }

        return new CodingStyle
        {
            Format = format,
            Progression = (ProgressionOrder)progression,
            Layers = layers,
            UsesColourTransform = colourTransform == 1 && format.Channels == 3,
            IsReversible = wavelet == 1,
            BlockSize = block,
            PrecinctSizes = precincts,
            RestartsEachPass = modes.HasFlag(BlockModes.Restart),
            TerminatesPredictably = modes.HasFlag(BlockModes.PredictableTermination),
            HasStartOfPacketMarkers = packets.HasFlag(PacketStyles.StartOfPacket),
            HasEndOfHeaderMarkers = packets.HasFlag(PacketStyles.EndOfHeader),
        };
    }

    // A.6.4.
    private static Quantisation ReadQuantisation(ByteReader fields, CodingStyle style)
    {
        int field = fields.Byte();
        Refuse((field & 31) != (style.IsReversible ? 0 : 2), "quantisation that is derived, or does not match its wavelet");
        var steps = new QuantiserStep[(3 * style.Levels) + 1];
        for (int band = 0; band < steps.Length; band++)
        {
            int step = style.IsReversible ? fields.Byte() << 8 : fields.UInt16();
            steps[band] = new QuantiserStep(step >> 11, step & 0x7FF);
        }

        return new Quantisation(field >> 5, steps);
    }

    // A.4.2. Returns the length, which is 0 when the tile-part runs to the end.
    private static long ReadTilePart(ByteReader fields)
    {
        int tile = fields.UInt16();
        long length = fields.UInt32();
        Refuse(tile != 0 || fields.Byte() != 0 || fields.Byte() > 1, "more than one tile-part");
        return length;
    }

    private static void Refuse(bool isUsed, string feature)
    {
        if (isUsed)
        {
            throw Unsupported(feature);
        }
    }

    public static InvalidInputException Unsupported(string feature) => new($"it uses {feature}, which this decoder does not support");

    private static InvalidInputException Damaged(string cause) => new($"the JPEG 2000 header is damaged: {cause}");
}
