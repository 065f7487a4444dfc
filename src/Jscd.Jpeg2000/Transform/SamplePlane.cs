using Jscd.Jpeg2000.Codestream;

namespace Jscd.Jpeg2000.Transform;

/// <summary>A decoded component. Its samples are kept unsigned, with half the range added to any that are signed.</summary>
/// <remarks>Pictures have 16 bits at most, so a deeper component keeps its lower bits apart, where only PGX looks for them.</remarks>
internal sealed class SamplePlane
{
    private const int PictureBits = 16;

    private readonly ushort[]? _lowerBits;

    /// <summary>Makes a plane that holds anything until it is written.</summary>
    public SamplePlane(ComponentFormat format, Area area)
    {
        (Format, Area) = (format, area);
        Samples = GC.AllocateUninitializedArray<ushort>(area.Samples);
        _lowerBits = format.BitDepth > PictureBits ? new ushort[area.Samples] : null;
    }

    public ComponentFormat Format { get; }

    /// <summary>On the component's own grid.</summary>
    public Area Area { get; }

    /// <summary>The top <see cref="BitDepth"/> bits of each, row by row.</summary>
    public ushort[] Samples { get; }

    public int BitDepth => Math.Min(Format.BitDepth, PictureBits);

    public int MaxValue => (1 << BitDepth) - 1;

    private int LowerBitCount => Format.BitDepth - BitDepth;

    /// <summary>A sample as the file means it: with all its bits, and with its sign.</summary>
    public int this[int index]
    {
        get => ((Samples[index] << LowerBitCount) | (_lowerBits?[index] ?? 0)) - (Format.IsSigned ? 1 << (Format.BitDepth - 1) : 0);
        set => Store(index, value + (Format.IsSigned ? 1 << (Format.BitDepth - 1) : 0));
    }

    public static SamplePlane[] AllOf(ImageGrid grid) =>
        [.. grid.Components.Select((format, component) => new SamplePlane(format, grid.SamplesIn(grid.Image, component)))];

    /// <summary>Another of this size and format, yet to be written.</summary>
    public SamplePlane Blank() => new(Format, Area);

    public void FillWithGrey() => Array.Fill(Samples, (ushort)(1 << (BitDepth - 1)));

    /// <summary>Takes a row of a tile as the transforms leave it: centred on zero, and neither rounded nor clipped.</summary>
    public void Place(Area tile, int row, ReadOnlySpan<int> samples, bool isFloat)
    {
        int target = (int)(((tile.Top + row - Area.Top) * Area.Width) + tile.Left - Area.Left);
        if (_lowerBits is null)
        {
            SampleConversion.ToUnsigned(samples, Samples.AsSpan(target, samples.Length), BitDepth, isFloat);
        }
        else
        {
            PlaceDeep(samples, target, isFloat);
        }
    }

    private void PlaceDeep(ReadOnlySpan<int> samples, int target, bool isFloat)
    {
        int middle = 1 << (Format.BitDepth - 1);
        foreach (int sample in samples)
        {
            int rounded = isFloat ? (int)MathF.Round(BitConverter.Int32BitsToSingle(sample)) : sample;
            Store(target++, Math.Clamp(rounded, -middle, middle - 1) + middle);
        }
    }

    private void Store(int index, int unsigned)
    {
        Samples[index] = (ushort)(unsigned >> LowerBitCount);
        _lowerBits?[index] = (ushort)(unsigned & ((1 << LowerBitCount) - 1));
    }
}
