using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Colour;
using Jscd.Jpeg2000.Transform;

namespace Jscd.Jpeg2000.Container;

/// <summary>Gives components the meaning that a JP2 header says they have (I.5.3), with the colours as grey or sRGB.</summary>
internal static class Jp2Channels
{
    private const int Srgb = 16,
        Grey = 17,
        Sycc = 18;

    private enum Role
    {
        Colour,
        Opacity,
        PremultipliedOpacity,
    }

    /// <exception cref="Core.InvalidInputException">A box is damaged.</exception>
    public static ChannelSet Of(Jp2File file, SamplePlane[] components, Area image)
    {
        SamplePlane[] channels = file.Header("pclr") is { } palette
            ? new Palette(palette).Map(components, file.Header("cmap") ?? throw Refusal.Damaged("the palette has no component mapping"))
            : components;

        // The method is followed by a precedence and an approximation, which Part 1 ignores.
        ByteReader? colour = file.Header("colr");
        bool hasProfile = colour?.Take(3).Span[0] >= 2;
        ReadOnlyMemory<byte> icc = hasProfile ? colour!.Rest : default;
        long? space =
            !hasProfile ? colour?.UInt32()
            : IccProfile.IsForInks(icc.Span) ? ForeignSpace.Cmyk
            : null;
        IccProfile? profile = hasProfile ? IccProfile.TryRead(icc) : null;
        ForeignSpace? foreign = space is { } number ? ForeignSpace.Of(number, hasProfile ? default : colour!.Rest) : null;
        int colours = space == Grey || profile?.Channels == 1 || channels.Length < 3 ? 1 : Math.Min(channels.Length, foreign?.Colours ?? 3);
        ChannelSet set = Arranged(new ChannelSet(image, channels, colours), file.Header("cdef"));
        set = file.StrayBoxes is [] ? set : set.Noting($"boxes outside its JP2 header were used ({string.Join(", ", file.StrayBoxes)})");
        return space switch
        {
            Sycc when colours == 3 => set.FromSycc(),
            null when profile is { IsSensible: false } => set.Noting("its ICC profile makes no sense, and was ignored"),
            null when profile?.Channels == colours => set.FromProfile(profile),
            null when hasProfile => set.Noting("its ICC profile is not one of curves and a matrix, and was ignored"),
            null or Srgb or Grey or Sycc => set,
            _ when foreign is not null => set with { ForeignSpace = foreign },
            _ => set.Noting($"its colour space, number {space}, is not one of Part 1, and was taken for sRGB"),
        };
    }

    // I.5.3.6. Colours count from 1.
    private static ChannelSet Arranged(ChannelSet stored, ByteReader? fields)
    {
        if (fields is null)
        {
            return stored;
        }

        (int Channel, Role Role, int Colour)[] roles =
        [
            .. Enumerable.Range(0, fields.UInt16()).Select(_ => (fields.UInt16(), (Role)fields.UInt16(), fields.UInt16())),
        ];
        Refusal.DamagedIf(roles.Any(each => each.Channel >= stored.Planes.Length), "a channel is defined that is not there");
        IEnumerable<int> colours = roles
            .Where(each => each.Role == Role.Colour && each.Colour >= 1 && each.Colour <= stored.Colours)
            .OrderBy(each => each.Colour)
            .Select(each => each.Channel);
        int[] order = [.. colours.Union(Enumerable.Range(0, stored.Planes.Length))];
        Opacity? opacity = roles
            .Where(each => each.Role is Role.Opacity or Role.PremultipliedOpacity && !order.AsSpan(..stored.Colours).Contains(each.Channel))
            .Select(each => new Opacity(stored.Planes[each.Channel], each.Role == Role.PremultipliedOpacity))
            .FirstOrDefault();
        return stored with { Planes = Array.ConvertAll(order, channel => stored.Planes[channel]), Opacity = opacity };
    }
}
