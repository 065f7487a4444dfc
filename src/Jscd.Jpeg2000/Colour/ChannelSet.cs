using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Transform;

namespace Jscd.Jpeg2000.Colour;

internal sealed record Opacity(SamplePlane Plane, bool IsPremultiplied);

/// <summary>A file's channels, on their way to being a grey or RGB picture. Each step makes new planes, and says what it did.</summary>
/// <param name="Image">The picture's place on the reference grid.</param>
/// <param name="Planes">The colours in their order, and then any others.</param>
/// <param name="Colours">1 or 3, or as many as a foreign space has.</param>
internal sealed record ChannelSet(Area Image, SamplePlane[] Planes, int Colours)
{
    public Opacity? Opacity { get; init; }

    /// <summary>Set while the colours are in a space of Part 2. PGX keeps them so, and only a picture converts them.</summary>
    public ForeignSpace? ForeignSpace { get; init; }

    /// <summary>What has been done to the samples so far, on one line. Null if nothing has.</summary>
    public string? Conversions { get; private init; }

    public ChannelSet Noting(string conversion) =>
        this with
        {
            Conversions = Conversions is null ? conversion : $"{Conversions}; {conversion}",
        };

    public ChannelSet FromSycc() => Aligned().Converted(ColourConversion.FromSycc, "sYCC was converted to RGB");

    public ChannelSet FromProfile(IccProfile profile) => Aligned().Converted(profile.ToSrgb, "its ICC profile was applied, to give sRGB");

    public (Picture Picture, string? Conversions) ToPicture()
    {
        if (ForeignSpace is { } space)
        {
            return FromForeign(space).ToPicture();
        }

        ChannelSet set = Aligned();
        if (Opacity is { } opacity)
        {
            SamplePlane alpha = Resampling.To(opacity.Plane, set.Planes[0].Format, Image);
            set = alpha.Samples.AsSpan().ContainsAnyExcept((ushort)alpha.MaxValue)
                ? set.Converted(
                    colours => ColourConversion.OverWhite(colours, alpha, opacity.IsPremultiplied),
                    "transparency was laid over white"
                )
                : set.Noting("its alpha channel, which is opaque throughout, was left out");
        }

        int used = Colours + (Opacity is null ? 0 : 1);
        set =
            used < Planes.Length
                ? set.Noting($"{Planes.Length - used} of its {Planes.Length} components had no place, and were left out")
                : set;
        var format = new PictureFormat(set.Planes[0].Area.Width, set.Planes[0].Area.Height, Colours, set.Planes[0].BitDepth);
        return (new Picture(format, Array.ConvertAll(set.Planes[..Colours], plane => plane.Samples)), set.Conversions);
    }

    private ChannelSet FromForeign(ForeignSpace space)
    {
        if (space.ToRgb is null || Colours != space.Colours)
        {
            string count = space.ToRgb is null ? "" : $" with {Planes.Length} components";
            throw new InvalidInputException($"it uses the {space.Name} colour space of JPEG 2000 Part 2{count}, which only .pgx can hold");
        }

        PixelConversion convert = space.ToRgb(Array.ConvertAll(Planes[..Colours], plane => plane.Format.BitDepth));
        ChannelSet set = Aligned().Converted(planes => ColourConversion.ByPixel(planes, convert), $"{space.Name} was converted to RGB");
        return set with { Colours = 3, ForeignSpace = null };
    }

    // Makes the colours unsigned, and gives them all the finest sampling and the greatest depth that any has.
    private ChannelSet Aligned()
    {
        SamplePlane[] colours = Planes[..Colours];
        var target = new ComponentFormat(
            colours.Max(plane => plane.BitDepth),
            IsSigned: false,
            colours.Min(plane => plane.Format.Across),
            colours.Min(plane => plane.Format.Down)
        );
        (Func<ComponentFormat, bool> Needs, string Conversion)[] steps =
        [
            (format => format.IsSigned, "signed samples were raised by half their range"),
            (format => format.BitDepth != target.BitDepth, $"samples were scaled to {target.BitDepth} bits"),
            (format => format.Across != target.Across || format.Down != target.Down, "subsampled components were enlarged"),
        ];
        ChannelSet aligned = this with { Planes = [.. colours.Select(plane => Resampling.To(plane, target, Image)), .. Planes[Colours..]] };
        return steps
            .Where(step => colours.Any(plane => step.Needs(plane.Format)))
            .Aggregate(aligned, (set, step) => set.Noting(step.Conversion));
    }

    private ChannelSet Converted(Func<SamplePlane[], SamplePlane[]> convert, string conversion) =>
        Noting(conversion) with
        {
            Planes = [.. convert(Planes[..Colours]), .. Planes[Colours..]],
        };
}
