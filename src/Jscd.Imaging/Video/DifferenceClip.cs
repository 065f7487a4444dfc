using System.IO.Compression;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Jscd.Imaging.Video;

/// <summary>The built-in clip, whose layout samples/video/CREDITS.md gives. Past its end it plays backwards, and so on, with no cut.</summary>
internal sealed class DifferenceClip : FrameSource
{
    private const short MidGrey = 128;

    private readonly List<Picture> _frames = [];
    private int _next;

    /// <param name="zip">The stored frames.</param>
    /// <param name="count">How many to give. Null is each stored frame once.</param>
    public DifferenceClip(Stream zip, int? count)
    {
        using var archive = new ZipArchive(zip);
        short[]? samples = null;
        foreach (ZipArchiveEntry entry in archive.Entries.Take(count ?? int.MaxValue))
        {
            using Stream jpeg = entry.Open();
            Picture change = PictureFile.Parse(ReadUpTo(jpeg, (int)entry.Length), _ => { });
            samples ??= [.. Enumerable.Repeat(MidGrey, change.Format.Pixels)];
            TensorPrimitives.Add(samples, MemoryMarshal.Cast<ushort, short>(change.GetPlane(0)), samples);
            TensorPrimitives.Subtract(samples, MidGrey, samples);
            TensorPrimitives.Clamp<short>(samples, 0, byte.MaxValue, samples);
            _frames.Add(Unstacked(samples, change.Width, 2 * change.Height / 3));
        }

        Count = count ?? _frames.Count;
        Header = Y4mHeader.For(Format) with { Rate = new FrameRate(25, 1) };
    }

    public override PictureFormat Format => _frames[0].Format;

    public override Y4mHeader Header { get; }

    public override int? Count { get; }

    public override Picture? Read()
    {
        if (_next == Count)
        {
            return null;
        }

        int last = _frames.Count - 1;
        return _frames[last - Math.Abs(last - (_next++ % Math.Max(1, 2 * last)))];
    }

    private static Picture Unstacked(ReadOnlySpan<short> samples, int width, int height)
    {
        var format = new PictureFormat(width, height, 3, 8, Chroma.YCbCr420);
        ushort[][] planes = format.NewPlanes();
        TensorPrimitives.ConvertTruncating<short, ushort>(samples[..format.Pixels], planes[0]);
        int half = width / 2;
        for (int row = 0; row < height / 2; row++)
        {
            ReadOnlySpan<short> both = samples.Slice((height + row) * width, width);
            TensorPrimitives.ConvertTruncating(both[..half], planes[1].AsSpan(row * half));
            TensorPrimitives.ConvertTruncating(both[half..], planes[2].AsSpan(row * half));
        }

        return new Picture(format, planes);
    }
}
