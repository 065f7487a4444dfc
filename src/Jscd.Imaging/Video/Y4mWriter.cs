using System.Buffers.Binary;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Jscd.Imaging.Video;

/// <summary>Writes a YUV4MPEG2 stream, each frame in one piece and flushed. The stream stays the caller's, and so do its errors.</summary>
internal sealed class Y4mWriter
{
    private readonly Stream _output;
    private readonly PictureFormat _pictures;
    private readonly Y4mHeader _header;
    private readonly byte[] _frame;

    /// <summary>Writes the header.</summary>
    /// <param name="output">Where the clip goes.</param>
    /// <param name="format">Of the pictures that will be given.</param>
    /// <param name="source">The header of the clip that they come from, whose fields are repeated.</param>
    /// <param name="rate">Replaces the source's. With neither, the rate is 25.</param>
    public Y4mWriter(Stream output, PictureFormat format, Y4mHeader? source = null, FrameRate? rate = null)
    {
        (_output, _pictures) = (output, format);
        _header = (source?.Format == format ? source : Y4mHeader.For(format)) with { Rate = rate ?? source?.Rate ?? FrameRate.Usual };
        _frame = new byte[SamplesStart + _header.FrameBytes];
        Y4mHeader.FrameMarker.CopyTo(_frame);
        _frame[SamplesStart - 1] = (byte)'\n';
        Send(_header.ToBytes());
    }

    private static int SamplesStart => Y4mHeader.FrameMarker.Length + 1;

    public void Write(Picture picture)
    {
        if (picture.Format != _pictures)
        {
            throw new ArgumentException($"Cannot add a {picture.Format} picture to a {_pictures} clip.", nameof(picture));
        }

        Picture stored = _pictures == _header.Format ? picture : Bt601.Convert(picture, _header.Format);
        Span<byte> rest = _frame.AsSpan(SamplesStart);
        for (int channel = 0; channel < stored.Channels; channel++)
        {
            ReadOnlySpan<ushort> plane = stored.GetPlane(channel);
            if (_header.SampleBytes == 1)
            {
                TensorPrimitives.ConvertTruncating(plane, rest);
            }
            else if (BitConverter.IsLittleEndian)
            {
                MemoryMarshal.AsBytes(plane).CopyTo(rest);
            }
            else
            {
                BinaryPrimitives.ReverseEndianness(plane, MemoryMarshal.Cast<byte, ushort>(rest));
            }

            rest = rest[(plane.Length * _header.SampleBytes)..];
        }

        Send(_frame);
    }

    private void Send(byte[] bytes)
    {
        _output.Write(bytes);
        _output.Flush();
    }
}
