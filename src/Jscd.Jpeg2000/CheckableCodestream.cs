using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.RateControl;

namespace Jscd.Jpeg2000;

/// <summary>A user's codestream that a link can carry as it is, because the receivers can find each of its passes and check it.</summary>
internal sealed class CheckableCodestream
{
    private const int CurveSteps = 32;

    /// <exception cref="InvalidInputException">It is not one. The message says why.</exception>
    public CheckableCodestream(Jpeg2000File file)
    {
        if (!file.HasCheckablePasses)
        {
            throw new InvalidInputException("it lacks RESTART or ERTERM, without which no coding pass can be checked");
        }

        if (file.Losses.IsTruncated || file.Losses.DiscardedPasses > 0)
        {
            throw new InvalidInputException("it is damaged or cut short");
        }

        Header = MainHeaderReader.Read(Bytes = file.Codestream.ToArray());
        Refusal.OnLinkIf(Header.Tile.Components.Any(style => style.Modes.HasFlag(BlockModes.Bypass)), "passes that bypass the MQ coder");
        Refusal.OnLinkIf(!file.IsShownAsStored, "JP2 boxes that change its colours");
        Picture = new Picture(Header.Format, Array.ConvertAll(file.Components, component => component.Samples));
    }

    public byte[] Bytes { get; }

    public MainHeader Header { get; }

    /// <summary>What it decodes to. Subsampled chroma stays so, as in a frame of video.</summary>
    public Picture Picture { get; }

    /// <summary>The same packets under the bare header that our encoder writes, with no comments or lengths.</summary>
    /// <returns>Null if that header cannot say all that this one does.</returns>
    public byte[]? WithBareHeader()
    {
        Quantisation first = Header.Quantisations[0];
        if (
            Header is not { Grid.Image: { Left: 0, Top: 0 }, Tile.Changes: [] }
            || !Header.Tile.Components.All(style => style is CodingStyle { RegionShift: 0 })
            || !Header.Quantisations.All(each => each.GuardBits == first.GuardBits && each.Steps.SequenceEqual(first.Steps))
        )
        {
            return null;
        }

        ReadOnlySpan<byte> packets = Bytes.AsSpan(Header.PacketsStart..CodestreamIndex.OfCodestream(Bytes).PacketEnds[^1].Body);
        List<byte> bare = [];
        MainHeaderWriter.Write(bare, Header.Grid, Header.Style, first, packets.Length);
        bare.AddRange(packets);
        bare.AddMarker(Marker.EndOfCodestream);
        return [.. bare];
    }

    /// <summary>Measured by decoding prefixes, since only its encoder knew what each pass is worth.</summary>
    /// <param name="codestream">This one, under either header.</param>
    public QualityCurve CurveOf(byte[] codestream)
    {
        int start = MainHeaderReader.Read(codestream).PacketsStart;

        // Quality rises fastest at the start, so the steps are closest there.
        IEnumerable<int> steps = Enumerable.Range(1, CurveSteps);
        int[] ends =
        [
            .. steps.Select(step => start + (int)((long)(codestream.Length - start) * step * step / (CurveSteps * CurveSteps))).Distinct(),
        ];
        IEnumerable<Picture> pictures = ends.Select(end => Jpeg2000Decoder.DecodeFrame(codestream.AsMemory(0, end)).Picture);
        return new QualityCurve(
            [0, .. ends],
            [.. pictures.Prepend(Picture.MidGrey(Picture.Format)).Select(picture => (float)PictureQuality.PsnrDb(Picture, picture))]
        );
    }
}
