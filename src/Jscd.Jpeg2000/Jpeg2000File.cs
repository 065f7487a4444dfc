using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Colour;
using Jscd.Jpeg2000.Container;
using Jscd.Jpeg2000.Transform;

namespace Jscd.Jpeg2000;

/// <summary>A decoded file: a raw codestream, or one in JP2.</summary>
internal sealed class Jpeg2000File
{
    /// <summary>The bytes that <see cref="Starts"/> needs.</summary>
    public const int SignatureBytes = 6;

    private readonly bool _namesItsColours;

    /// <exception cref="InvalidInputException">There is no picture to be had, or it is past a limit or beyond Part 1.</exception>
    public Jpeg2000File(ReadOnlyMemory<byte> bytes)
    {
        Jp2File? container = Jp2File.Starts(bytes.Span) ? new Jp2File(bytes) : null;
        Codestream = container?.Codestream ?? bytes;
        var decoded = new CodestreamDecoder(Codestream);
        (Components, Losses, HasCheckablePasses) = (decoded.Components, decoded.Losses, decoded.HasCheckablePasses);
        Channels = new ChannelSet(decoded.Grid.Image, Components, Components.Length < 3 ? 1 : 3);
        if (container is not null)
        {
            Losses.BoxFault = container.IsDamaged ? "the JP2 boxes are damaged" : null;
            try
            {
                Channels = Jp2Channels.Of(container, Components, decoded.Grid.Image);
                _namesItsColours = container.Header("colr") is not null;
            }
            catch (InvalidInputException fault)
            {
                Losses.BoxFault = fault.Message;
            }
        }

        Channels = IsRow(bytes.Span) ? Channels.Noting(PictureFile.FirstFrameOnly) : Channels;
    }

    public ReadOnlyMemory<byte> Codestream { get; }

    /// <summary>As the codestream holds them.</summary>
    public SamplePlane[] Components { get; }

    /// <summary>The components, after whatever the JP2 boxes ask for.</summary>
    public ChannelSet Channels { get; }

    public Losses Losses { get; }

    public bool HasCheckablePasses { get; }

    /// <summary>Whether the boxes, if there are any, leave the picture as the codestream alone would give it.</summary>
    public bool IsShownAsStored =>
        Channels.ForeignSpace is null
        && Channels.Planes.Take(Channels.Colours).SequenceEqual(Components)
        && (!_namesItsColours || Components.All(component => component.Area == Components[0].Area));

    public static bool Starts(ReadOnlySpan<byte> start) => HeaderSettings.IsCodestream(start) || Jp2File.Starts(start);

    /// <summary>Whether a codestream has another file right after its end marker, which coded data cannot hold.</summary>
    public static bool IsRow(ReadOnlySpan<byte> bytes) =>
        bytes.IndexOf<byte>(Jp2File.Starts(bytes) ? [0xFF, 0xD9, 0, 0, 0, 12, (byte)'j', (byte)'P'] : [0xFF, 0xD9, 0xFF, 0x4F, 0xFF, 0x51])
        >= 0;

    /// <summary>The boxes and the SIZ segment, as text. Files that agree in it give pictures of one format.</summary>
    public static string ShapeOf(ReadOnlyMemory<byte> bytes)
    {
        Jp2File? container = Jp2File.Starts(bytes.Span) ? new Jp2File(bytes) : null;
        ReadOnlySpan<byte> stream = (container?.Codestream ?? bytes).Span;
        int sizEnd = stream is [_, _, _, _, var high, var low, ..] ? Math.Min(stream.Length, 4 + (high << 8) + low) : 0;
        return container?.HeaderText + Convert.ToHexString(stream[..sizEnd]);
    }

    /// <returns>The picture, and one line that says what was converted, if anything was.</returns>
    public (Picture Picture, string? Conversions) ToPicture()
    {
        // Where no colour space is named, a second and third component that are coarser than the first can only be chroma.
        bool hasChroma =
            !_namesItsColours
            && Channels.Planes is [{ Format: var luma }, { Format: var cb }, { Format: var cr }, ..]
            && (cb.Across, cb.Down) == (cr.Across, cr.Down)
            && cb.Across * cb.Down > luma.Across * luma.Down;
        return (hasChroma ? Channels.FromSycc() : Channels).ToPicture();
    }
}
