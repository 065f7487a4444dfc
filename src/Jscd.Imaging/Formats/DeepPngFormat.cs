using System.Buffers.Binary;
using System.IO.Compression;
using Jscd.Core;

namespace Jscd.Imaging.Formats;

/// <summary>PNG of 16 bits a sample, which Skia can neither read nor write without loss.</summary>
internal static class DeepPngFormat
{
    private const int Depth = 16;
    private const int DepthOffset = 24;
    private const int ColourFlag = 2;
    private const int AlphaFlag = 4;
    private const int MostDeflateRatio = 1032;

    private static readonly Pass[] Plain = [new(0, 0, 1, 1)];
    private static readonly Pass[] Adam7 =
    [
        new(0, 0, 8, 8),
        new(4, 0, 8, 8),
        new(0, 4, 4, 8),
        new(2, 0, 4, 4),
        new(0, 2, 2, 4),
        new(1, 0, 2, 2),
        new(0, 1, 1, 2),
    ];

    private enum Filter : byte
    {
        None,
        Sub,
        Up,
        Average,
        Paeth,
    }

    public static bool IsDeep(ReadOnlySpan<byte> file) =>
        file.StartsWith(PngChunks.Signature) && file.Length > DepthOffset && file[DepthOffset] == Depth;

    public static PictureFormat ReadFormat(byte[] file) => ReadHeader(file).Format;

    public static Picture Decode(byte[] file, Action<string> notify)
    {
        (PictureFormat format, bool hasAlpha, Pass[] passes) = ReadHeader(file);
        byte[] data = PngChunks.Read(file, "IDAT"u8);
        if (2L * format.Samples > (long)MostDeflateRatio * data.Length)
        {
            throw Damaged(null);
        }

        ushort[][] planes = Transparency.NewPlanes(format, hasAlpha);
        try
        {
            using var rows = new ZLibStream(new MemoryStream(data), CompressionMode.Decompress);
            Array.ForEach(passes, pass => ReadPass(rows, pass, format, planes));
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw Damaged(error);
        }

        byte[] key = hasAlpha ? [] : PngChunks.Read(file, "tRNS"u8);
        return Transparency.LayOverWhite(format, key.Length == 2 * planes.Length ? [.. planes, AlphaOfKey(planes, key)] : planes, notify);
    }

    /// <summary>Samples of any other depth are scaled to 16 bits, and YCbCr becomes RGB.</summary>
    public static byte[] Encode(Picture picture)
    {
        picture = Bt601.ToRgb(picture);
        byte[] header = [0, 0, 0, 0, 0, 0, 0, 0, Depth, (byte)(picture.Channels == 3 ? ColourFlag : 0), 0, 0, 0];
        BinaryPrimitives.WriteInt32BigEndian(header, picture.Width);
        BinaryPrimitives.WriteInt32BigEndian(header.AsSpan(4), picture.Height);
        return
        [
            .. PngChunks.Signature,
            .. PngChunks.Chunk("IHDR"u8, header),
            .. PngChunks.Chunk("IDAT"u8, Compress(picture)),
            .. PngChunks.Chunk("IEND"u8, []),
        ];
    }

    private static (PictureFormat Format, bool HasAlpha, Pass[] Passes) ReadHeader(byte[] file)
    {
        if (PngChunks.Read(file, "IHDR"u8) is not [_, _, _, _, _, _, _, _, Depth, (0 or 2 or 4 or 6) and var kind, 0, 0, 0 or 1] header)
        {
            throw new InvalidInputException("the PNG header is damaged");
        }

        (uint width, uint height) = (BinaryPrimitives.ReadUInt32BigEndian(header), BinaryPrimitives.ReadUInt32BigEndian(header.AsSpan(4)));
        var format = new PictureFormat(width, height, (kind & ColourFlag) == 0 ? 1 : 3, Depth);
        return (format, (kind & AlphaFlag) != 0, header[^1] == 0 ? Plain : Adam7);
    }

    private static void ReadPass(Stream rows, Pass pass, PictureFormat format, ushort[][] planes)
    {
        int pixelBytes = 2 * planes.Length;
        int columns = (format.Width - pass.Left + pass.Across - 1) / pass.Across;

        // Each row starts with a pixel of zeros, which is what the filters take to lie left of the picture.
        (byte[] row, byte[] above) = (new byte[(columns + 1) * pixelBytes], new byte[(columns + 1) * pixelBytes]);
        for (int y = pass.Top; y < format.Height && columns > 0; y += pass.Down, (row, above) = (above, row))
        {
            var filter = (Filter)rows.ReadByte();
            rows.ReadExactly(row.AsSpan(pixelBytes));
            for (int i = pixelBytes; i < row.Length; i++)
            {
                row[i] += Predict(filter, row[i - pixelBytes], above[i], above[i - pixelBytes]);
            }

            for (int column = 0, next = pixelBytes; column < columns; column++)
            {
                foreach (ushort[] plane in planes)
                {
                    plane[(y * format.Width) + pass.Left + (column * pass.Across)] = (ushort)((row[next++] << 8) | row[next++]);
                }
            }
        }
    }

    private static byte Predict(Filter filter, byte left, byte above, byte corner) =>
        filter switch
        {
            Filter.None => 0,
            Filter.Sub => left,
            Filter.Up => above,
            Filter.Average => (byte)((left + above) / 2),
            Filter.Paeth => Nearest(left + above - corner, Nearest(left + above - corner, left, above), corner),
            _ => throw Damaged(null),
        };

    private static byte Nearest(int wanted, byte first, byte second) =>
        Math.Abs(wanted - first) <= Math.Abs(wanted - second) ? first : second;

    // A picture with no alpha may name one colour as transparent.
    private static ushort[] AlphaOfKey(ushort[][] planes, byte[] key)
    {
        ushort[] alpha = new ushort[planes[0].Length];
        foreach ((int channel, ushort[] plane) in planes.Index())
        {
            ushort clear = BinaryPrimitives.ReadUInt16BigEndian(key.AsSpan(2 * channel));
            for (int pixel = 0; pixel < plane.Length; pixel++)
            {
                alpha[pixel] = plane[pixel] == clear ? alpha[pixel] : ushort.MaxValue;
            }
        }

        return alpha;
    }

    private static byte[] Compress(Picture picture)
    {
        (int pixelBytes, long maxValue) = (2 * picture.Channels, picture.Format.MaxValue);
        byte[] row = new byte[picture.Width * pixelBytes];
        using var data = new MemoryStream();
        using (var rows = new ZLibStream(data, CompressionLevel.Optimal))
        {
            for (int y = 0; y < picture.Height; y++)
            {
                for (int sample = 0; sample < row.Length / 2; sample++)
                {
                    long value = picture.GetPlane(sample % picture.Channels)[(y * picture.Width) + (sample / picture.Channels)];
                    BinaryPrimitives.WriteUInt16BigEndian(
                        row.AsSpan(2 * sample),
                        (ushort)(((value * ushort.MaxValue) + (maxValue / 2)) / maxValue)
                    );
                }

                for (int i = row.Length - 1; i >= pixelBytes; i--)
                {
                    row[i] -= row[i - pixelBytes];
                }

                rows.WriteByte((byte)Filter.Sub);
                rows.Write(row);
            }
        }

        return data.ToArray();
    }

    private static InvalidInputException Damaged(Exception? cause) => new("the PNG data is cut short or damaged", cause);

    /// <summary>The pixels that one pass of an interlaced file holds: its first, and the steps to the others.</summary>
    private sealed record Pass(int Left, int Top, int Across, int Down);
}
