using Jscd.Core;

namespace Jscd.Jpeg2000.Codestream;

/// <summary>What the main header sets, or the headers of one tile's parts (A.6).</summary>
internal sealed class HeaderSettings(ImageGrid grid)
{
    private readonly Dictionary<int, ComponentStyle> _styles = [];
    private readonly Dictionary<int, Quantisation> _quantisations = [];
    private readonly Dictionary<int, int> _regionShifts = [];
    private readonly List<ProgressionChange> _changes = [];
    private CodingStyle? _style;
    private Quantisation? _quantisation;

    /// <summary>The SOC and SIZ markers, with which every codestream starts.</summary>
    public static ReadOnlySpan<byte> Signature => [0xFF, 0x4F, 0xFF, 0x51];

    public ImageGrid Grid => grid;

    /// <summary>The content of the PPM or PPT marker segments, end to end. Null if there were none.</summary>
    public List<byte>? PackedHeaders { get; private set; }

    /// <summary>Reads from the start of a codestream to just after its first SOT marker.</summary>
    public static HeaderSettings ReadMain(ByteReader reader)
    {
        if (!IsCodestream(reader.Rest.Span))
        {
            throw new InvalidInputException(reader.Remaining == 0 ? "the file is empty" : "not a JPEG 2000 codestream or JP2 file");
        }

        reader.UInt32();
        var main = new HeaderSettings(SegmentFields.Size(reader.Segment()));
        main.ReadThrough(reader, Marker.StartOfTilePart);
        Refusal.DamagedIf(main._style is null || main._quantisation is null, "its COD or QCD marker segment is missing");
        return main;
    }

    public static bool IsCodestream(ReadOnlySpan<byte> start) => start.StartsWith(Signature);

    /// <summary>Reads marker segments up to and with the marker that ends the header.</summary>
    public void ReadThrough(ByteReader reader, Marker end)
    {
        List<(int Number, ReadOnlyMemory<byte> Bytes)> packed = [];
        for (Marker marker; (marker = (Marker)reader.UInt16()) != end;)
        {
            Refusal.DamagedIf(marker is < Marker.FirstBare or Marker.StartOfTilePart or Marker.StartOfData, "a marker is missing");
            if (marker is Marker.PackedMainHeaders or Marker.PackedTileHeaders)
            {
                ByteReader fields = reader.Segment();
                packed.Add((fields.Byte(), fields.Rest));
            }
            else if (marker > Marker.LastBare)
            {
                Read(marker, reader.Segment());
            }
        }

        foreach ((_, ReadOnlyMemory<byte> bytes) in packed.OrderBy(segment => segment.Number))
        {
            (PackedHeaders ??= []).AddRange(bytes.Span);
        }
    }

    /// <summary>A tile's settings. Its own outrank the main header's, and in each header a component's outrank the default.</summary>
    public (TileStyle Style, Quantisation[] Quantisations) Over(HeaderSettings main)
    {
        var styles = new ComponentStyle[grid.Components.Length];
        var quantisations = new Quantisation[styles.Length];
        for (int component = 0; component < styles.Length; component++)
        {
            ComponentStyle style = StyleOf(component) ?? main.StyleOf(component)!;
            int shift = _regionShifts.GetValueOrDefault(component, main._regionShifts.GetValueOrDefault(component));
            styles[component] = shift == 0 ? style : style with { RegionShift = shift };
            Quantisation all = QuantisationOf(component) ?? main.QuantisationOf(component)!;
            int bands = (3 * style.Levels) + 1;
            Refusal.DamagedIf(all.Steps.Length < bands, "a subband has no step size");
            quantisations[component] = all with { Steps = all.Steps[..bands] };
        }

        CodingStyle coding = _style ?? main._style!;
        coding = styles.Length < 3 ? coding with { UsesColourTransform = false } : coding;
        (int, int, bool) Kind(int component) =>
            (grid.Components[component].Across, grid.Components[component].Down, styles[component].IsReversible);
        Refusal.DamagedIf(
            coding.UsesColourTransform && (Kind(0) != Kind(1) || Kind(0) != Kind(2)),
            "its colour transform joins components of different sizes or wavelets"
        );
        return (new TileStyle(coding, styles, [.. _changes.Count > 0 ? _changes : main._changes]), quantisations);
    }

    private ComponentStyle? StyleOf(int component) => _styles.GetValueOrDefault(component) ?? _style;

    private Quantisation? QuantisationOf(int component) => _quantisations.GetValueOrDefault(component) ?? _quantisation;

    // What is not listed does not bear on the samples: lengths (TLM, PLM, PLT), registration (CRG) and comments.
    private void Read(Marker marker, ByteReader fields)
    {
        switch (marker)
        {
            case Marker.CodingStyleDefault:
                _style = SegmentFields.DefaultStyle(fields);
                break;
            case Marker.CodingStyleComponent:
                _styles[SegmentFields.ComponentNumber(fields, grid)] = SegmentFields.Style(fields, (PacketStyles)fields.Byte());
                break;
            case Marker.QuantisationDefault:
                _quantisation = SegmentFields.Steps(fields);
                break;
            case Marker.QuantisationComponent:
                _quantisations[SegmentFields.ComponentNumber(fields, grid)] = SegmentFields.Steps(fields);
                break;
            case Marker.RegionOfInterest:
                _regionShifts[SegmentFields.ComponentNumber(fields, grid)] = SegmentFields.RegionShift(fields);
                break;
            case Marker.ProgressionChange:
                while (fields.Remaining > 0)
                {
                    Limits.Require(_changes.Count + 1, Limits.ProgressionChanges, "changes of progression or more");
                    _changes.Add(SegmentFields.Change(fields, grid));
                }

                break;
            case Marker.Capabilities:
                // The field has a bit for each part of the standard, from Part 1 at the top.
                throw ((fields.UInt32() >> (32 - 15)) & 1) != 0 ? Refusal.HighThroughput() : Refusal.Extensions();
            case >= Marker.FirstOfPart2 and <= Marker.LastOfPart2:
                throw Refusal.Extensions();
        }
    }
}
