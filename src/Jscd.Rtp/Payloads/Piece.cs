using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;

namespace Jscd.Rtp.Payloads;

/// <summary>The values of <c>--payload</c>.</summary>
internal enum PayloadKind
{
    Rfc5371,
    Ulp,
}

/// <summary>A payload of either kind, with what it tells of its frame.</summary>
/// <param name="Kind">Told by its first byte, since payload types are dynamic.</param>
/// <param name="Bytes">As the scheme's decoder takes them.</param>
/// <param name="IsFirst">Whether it starts a frame.</param>
internal sealed record Piece(PayloadKind Kind, byte[] Bytes, bool IsFirst)
{
    private const int FirstDynamicType = 96;

    /// <summary>In the codestream. It keeps apart frames that share a timestamp.</summary>
    public int? Offset { get; init; }

    /// <summary>Null unless this payload states it.</summary>
    public PictureFormat? Format { get; init; }

    /// <summary>Of a matrix, for <see cref="PayloadKind.Ulp"/>.</summary>
    public int Rows { get; init; }

    public static int TypeOf(PayloadKind kind) => FirstDynamicType + (int)kind;

    public static Piece? TryParse(ReadOnlySpan<byte> payload)
    {
        if (UlpHeader.TryParse(payload) is { } ulp)
        {
            return new Piece(PayloadKind.Ulp, payload[UlpHeader.Bytes..].ToArray(), ulp.IsFirst) { Format = ulp.Format, Rows = ulp.Rows };
        }

        if (
            !Fragment.TryParse(payload, out int offset, out ReadOnlySpan<byte> bytes)
            || (offset == 0 && !HeaderSettings.IsCodestream(bytes))
        )
        {
            return null;
        }

        var piece = new Piece(PayloadKind.Rfc5371, payload.ToArray(), offset == 0) { Offset = offset };
        try
        {
            return offset == 0 ? piece with { Format = FormatOf(piece.Bytes.AsMemory(Fragment.HeaderBytes)) } : piece;
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }

    private static PictureFormat FormatOf(ReadOnlyMemory<byte> mainHeader)
    {
        ImageGrid grid = SegmentFields.Size(new ByteReader(mainHeader) { Position = HeaderSettings.Signature.Length }.Segment());
        return grid.TryPlainFormat() ?? new PictureFormat(grid.Image.Width, grid.Image.Height, grid.Components.Length < 3 ? 1 : 3, 8);
    }
}
