namespace Jscd.Jpeg2000.Codestream;

/// <summary>Reads the fields of single marker segments (A.5, A.6), and checks their ranges.</summary>
internal static class SegmentFields
{
    private const int MaxLevels = 32;
    private const string BadStyle = "a field of its COD or COC marker segment is out of range";

    // A.5.1.
    public static ImageGrid Size(ByteReader fields)
    {
        int capabilities = fields.UInt16();
        if ((capabilities & 0xC000) != 0)
        {
            throw (capabilities & 0x4000) != 0 ? Refusal.HighThroughput() : Refusal.Extensions();
        }

        (long right, long bottom, long left, long top) = (fields.UInt32(), fields.UInt32(), fields.UInt32(), fields.UInt32());
        (long width, long height, long tileLeft, long tileTop) = (fields.UInt32(), fields.UInt32(), fields.UInt32(), fields.UInt32());
        Area image = new(left, top, right, bottom),
            tile = new(tileLeft, tileTop, tileLeft + width, tileTop + height);
        Refusal.DamagedIf(image.IsEmpty, "the picture has no pixels");
        Refusal.DamagedIf(tileLeft > left || tileTop > top || tile.Within(image).IsEmpty, "the first tile misses the picture's corner");
        int count = fields.UInt16();
        Refusal.DamagedIf(count == 0, "the picture has no components");
        Limits.Require(count, Limits.Components, "components");
        var grid = new ImageGrid(image, tile, [.. Enumerable.Range(0, count).Select(_ => Component(fields))]);
        Limits.Require((double)grid.TilesAcross * grid.TilesDown, Limits.Tiles, "tiles");
        double[] samples =
        [
            .. Enumerable
                .Range(0, count)
                .Select(component => grid.SamplesIn(image, component))
                .Select(area => (double)Math.Max(1, area.Right - area.Left) * Math.Max(1, area.Bottom - area.Top)),
        ];
        Limits.Require(samples.Max(), Limits.Pixels, "pixels");
        Limits.Require(samples.Sum(), Limits.Samples, "samples");
        return grid;
    }

    // A.6.1.
    public static CodingStyle DefaultStyle(ByteReader fields)
    {
        var packets = (PacketStyles)fields.Byte();
        (int progression, int layers, int colourTransform) = (fields.Byte(), fields.UInt16(), fields.Byte());
        Refusal.DamagedIf((int)packets > 7 || progression > (int)Progression.Cprl || layers == 0 || colourTransform > 1, BadStyle);
        ComponentStyle component = Style(fields, packets);
        return new CodingStyle
        {
            Progression = (Progression)progression,
            Layers = layers,
            UsesColourTransform = colourTransform == 1,
            HasStartOfPacketMarkers = packets.HasFlag(PacketStyles.StartOfPacket),
            HasEndOfHeaderMarkers = packets.HasFlag(PacketStyles.EndOfHeader),
            IsReversible = component.IsReversible,
            BlockSize = component.BlockSize,
            PrecinctSizes = component.PrecinctSizes,
            Modes = component.Modes,
        };
    }

    // Table A.15, which COD and COC share.
    public static ComponentStyle Style(ByteReader fields, PacketStyles packets)
    {
        int levels = fields.Byte();
        var block = new SizeLog2(fields.Byte() + 2, fields.Byte() + 2);
        (var modes, int wavelet) = ((BlockModes)fields.Byte(), fields.Byte());
        if (modes.HasFlag(BlockModes.HighThroughput))
        {
            throw Refusal.HighThroughput();
        }

        Refusal.DamagedIf(
            levels > MaxLevels || block.Width + block.Height > 12 || modes > BlockModes.HighThroughput || wavelet > 1,
            BadStyle
        );
        var precincts = new SizeLog2[levels + 1];
        for (int resolution = 0; resolution <= levels; resolution++)
        {
            int field = packets.HasFlag(PacketStyles.Precincts) ? fields.Byte() : 0xFF;
            precincts[resolution] = new SizeLog2(field & 15, field >> 4);
            Refusal.DamagedIf(resolution > 0 && Math.Min(field & 15, field >> 4) == 0, "a precinct is too small");
        }

        return new ComponentStyle
        {
            IsReversible = wavelet == 1,
            BlockSize = block,
            PrecinctSizes = precincts,
            Modes = modes,
        };
    }

    // A.6.4. The levels may not be known yet, so this gives every step that there is, or that can be derived.
    public static Quantisation Steps(ByteReader fields)
    {
        const int MaxBands = (3 * MaxLevels) + 1;
        int field = fields.Byte();
        static QuantiserStep Step(int stored) => new(stored >> 11, stored & 0x7FF);
        static IEnumerable<int> Bands(int count) => Enumerable.Range(0, Math.Min(count, MaxBands));

        // Equation E-5.
        static IEnumerable<QuantiserStep> DerivedFrom(QuantiserStep first) =>
            Bands(MaxBands).Select(band => first with { Exponent = Math.Max(0, first.Exponent - (Math.Max(0, band - 1) / 3)) });
        IEnumerable<QuantiserStep> steps = (field & 31) switch
        {
            0 => Bands(fields.Remaining).Select(_ => new QuantiserStep(fields.Byte() >> 3, 0)),
            1 => DerivedFrom(Step(fields.UInt16())),
            2 => Bands(fields.Remaining / 2).Select(_ => Step(fields.UInt16())),
            _ => throw Refusal.Damaged("its style of quantisation is unknown"),
        };
        return new Quantisation(field >> 5, [.. steps]);
    }

    // A.6.3.
    public static int RegionShift(ByteReader fields)
    {
        (int style, int shift) = (fields.Byte(), fields.Byte());
        Refusal.DamagedIf(style != 0, "its style of region of interest is unknown");
        Limits.Require(shift, Limits.RegionShift, "bit-planes of shift for its region of interest");
        return shift;
    }

    // A.6.6.
    public static ProgressionChange Change(ByteReader fields, ImageGrid grid)
    {
        (int firstResolution, int firstComponent, int endLayer) = (fields.Byte(), ComponentNumber(fields, grid), fields.UInt16());
        (int endResolution, int endComponent, var order) = (fields.Byte(), ComponentNumber(fields, grid), (Progression)fields.Byte());
        Refusal.DamagedIf(order > Progression.Cprl, "a progression order is unknown");
        endComponent = endComponent == 0 ? grid.Components.Length : endComponent;
        return new ProgressionChange(firstResolution, firstComponent, endLayer, endResolution, endComponent, order);
    }

    public static int ComponentNumber(ByteReader fields, ImageGrid grid) => grid.Components.Length > 256 ? fields.UInt16() : fields.Byte();

    private static ComponentFormat Component(ByteReader fields)
    {
        int depth = fields.Byte();
        var format = new ComponentFormat((depth & 0x7F) + 1, depth >= 0x80, fields.Byte(), fields.Byte());
        Refusal.DamagedIf(format.Across == 0 || format.Down == 0, "a component's subsampling is zero");
        Limits.Require(format.BitDepth, Limits.BitDepth, "bits in a sample");
        return format;
    }
}
