using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Transform;

namespace Jscd.Jpeg2000.Memory;

/// <summary>A codestream's colour transform and wavelet on planes of floats, so that a picture can be set beside its coefficients.</summary>
internal sealed class FrameTransform(TileLayout layout)
{
    public TileLayout Layout => layout;

    public int Components => layout.Grid.Components.Length;

    public int Levels => layout.Style.Levels;

    private bool IsReversible => layout.Style.IsReversible;

    /// <summary>Of the tile, as a picture of its own.</summary>
    public PictureFormat Format =>
        (layout.Grid with { Image = new Area(0, 0, layout.AreaOf(0).Width, layout.AreaOf(0).Height) }).PlainFormat();

    /// <summary>
    /// Whether a tile splits into subbands as it would at the origin, with its components coded alike and no region of interest.
    /// </summary>
    public static bool Suits(TileLayout layout) =>
        layout.Grid.Image is { Left: 0, Top: 0 }
        && layout.Grid.Components.All(component => IsAligned(layout.AreaOf(0), component, layout.Style.Levels))
        && layout.Tile.Components.All(style =>
            style.RegionShift == 0 && style.Levels == layout.Style.Levels && style.IsReversible == layout.Style.IsReversible
        );

    /// <summary>Whether an earlier picture has this frame's planes.</summary>
    public bool Matches(Picture picture) => picture.As(Format) is not null;

    /// <summary>About what an error of 1 in a subband comes to in the picture, in grey levels of 8 bits.</summary>
    public static float GainOf(Subband band) => MathF.ScaleB(1, band.Level - band.RangeBits + 8);

    public FloatPlane[] NewPlanes(PlaneLender lender) =>
        [.. Enumerable.Range(0, Components).Select(layout.AreaOf).Select(area => lender.Zeros(area.Width, area.Height))];

    /// <summary>A picture's components as the wavelet takes them.</summary>
    public FloatPlane[] ComponentsOf(Picture picture, PlaneLender lender)
    {
        int[][] planes = PlanePool.Rent(picture.Format);
        for (int channel = 0; channel < planes.Length; channel++)
        {
            SampleConversion.ToSigned(picture.GetPlane(channel), planes[channel], picture.Format, asFloat: !IsReversible);
        }

        if (layout.Style.UsesColourTransform)
        {
            ColourTransform.Forward(planes, picture.Format.Pixels, IsReversible);
        }

        FloatPlane[] components = NewPlanes(lender);
        foreach ((int[] plane, FloatPlane component) in planes.Zip(components))
        {
            Span<int> bits = MemoryMarshal.Cast<float, int>(component.Samples);
            plane.AsSpan(0, bits.Length).CopyTo(bits);
            ToFloats(component);
        }

        PlanePool.Return(planes);
        return components;
    }

    /// <summary>The wavelet transform, in place.</summary>
    public void Analyse(FloatPlane plane, int levels)
    {
        if (!IsReversible)
        {
            Wavelet<float, Irreversible97>.Analyse(plane.Samples, plane.Width, plane.Height, levels);
            return;
        }

        TensorPrimitives.Round<float>(plane.Samples, plane.Samples);
        Wavelet<int, Reversible53>.Analyse(ToIntegers(plane), plane.Width, plane.Height, levels);
        ToFloats(plane);
    }

    /// <summary>The picture of some coefficients, which it uses up.</summary>
    public Picture Synthesise(FloatPlane[] coefficients)
    {
        PictureFormat format = Format;
        int[][] planes = PlanePool.Rent(format);
        foreach ((int[] target, FloatPlane plane) in planes.Zip(coefficients))
        {
            if (IsReversible)
            {
                Wavelet<int, Reversible53>.Synthesise(ToIntegers(plane), plane.Width, plane.Height, Levels);
            }
            else
            {
                Wavelet<float, Irreversible97>.Synthesise(plane.Samples, plane.Width, plane.Height, Levels);
            }

            MemoryMarshal.Cast<float, int>(plane.Samples).CopyTo(target);
        }

        if (layout.Style.UsesColourTransform)
        {
            ColourTransform.Inverse(planes, format.Pixels, IsReversible);
        }

        ushort[][] samples = format.NewPlanes();
        foreach ((int[] plane, ushort[] channel) in planes.Zip(samples))
        {
            SampleConversion.ToUnsigned(plane.AsSpan(0, channel.Length), channel, format.BitDepth, isFloat: !IsReversible);
        }

        PlanePool.Return(planes);
        return new Picture(format, samples);
    }

    private static bool IsAligned(Area tile, ComponentFormat component, int levels) =>
        tile.Left % ((long)component.Across << levels) == 0 && tile.Top % ((long)component.Down << levels) == 0;

    // Toward zero, as the reversible dequantiser does, so a coefficient with all its bits known is exact.
    private static Span<int> ToIntegers(FloatPlane plane)
    {
        Span<float> samples = plane.Samples;
        Span<int> integers = MemoryMarshal.Cast<float, int>(samples);
        for (int i = 0; i < samples.Length; i++)
        {
            integers[i] = (int)samples[i];
        }

        return integers;
    }

    private void ToFloats(FloatPlane plane)
    {
        Span<float> samples = plane.Samples;
        Span<int> integers = MemoryMarshal.Cast<float, int>(samples);
        for (int i = 0; IsReversible && i < samples.Length; i++)
        {
            samples[i] = integers[i];
        }
    }
}
