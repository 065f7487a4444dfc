using System.Runtime.InteropServices;
using Jscd.Imaging;

namespace Jscd.Benchmarks;

/// <summary>OpenJPEG as a yardstick: called in this process, on memory, with one thread. Times are CPU milliseconds.</summary>
/// <remarks>A time covers the codec alone, and leaves out copying the samples into and out of the library's own image.</remarks>
internal static partial class OpenJpeg
{
    private const string Library = "libopenjp2.so.7";
    private const int Repeats = 41;
    private const int RestartAndPredictableTermination = 4 | 16;
    private const int StreamBufferBytes = 1 << 16;

    // Sizes and offsets in the structures of openjpeg.h 2.x, on a 64-bit machine.
    private const int ParameterBytes = 18720,
        AllocatesByRateAt = 20,
        LayersAt = 4796,
        RatesAt = 4800,
        BlockWidthAt = 5604,
        BlockHeightAt = 5608,
        ModeAt = 5612,
        IrreversibleAt = 5616,
        ColourTransformAt = 18698,
        ComponentsAt = 24,
        ComponentBytes = 64,
        SamplesAt = 48;

    private delegate nint Transfer(nint buffer, nint bytes, nint user);

    public static bool IsPresent { get; } = Environment.Is64BitProcess && NativeLibrary.TryLoad(Library, out _);

    /// <summary>The mean time of encoding a picture. Null if the library is absent.</summary>
    public static double? EncodeMs(Picture picture, double bitsPerPixel = 1, int codeblock = 32) =>
        IsPresent ? Enumerable.Range(0, Repeats).Average(_ => Encode(picture, bitsPerPixel, codeblock).Ms) : null;

    /// <summary>The mean time of decoding a codestream. Null if the library is absent.</summary>
    public static double? DecodeMs(byte[] codestream) =>
        IsPresent ? Enumerable.Range(0, Repeats).Average(_ => Decode(codestream).Ms) : null;

    /// <summary>Encodes a picture once, with its planes as they are. For 8-bit grey, the defaults are <c>opj_compress -I -M 20 -b 32,32 -r 8</c>.</summary>
    public static (double Ms, byte[] Codestream) Encode(Picture picture, double bitsPerPixel = 1, int codeblock = 32)
    {
        byte[] parameters = new byte[ParameterBytes];
        opj_set_default_encoder_parameters(parameters);
        foreach (
            (int at, int value) in ((int, int)[])
                [
                    (AllocatesByRateAt, 1),
                    (LayersAt, 1),
                    (IrreversibleAt, 1),
                    (BlockWidthAt, codeblock),
                    (BlockHeightAt, codeblock),
                    (ModeAt, RestartAndPredictableTermination),
                ]
        )
        {
            MemoryMarshal.Write(parameters.AsSpan(at), value);
        }

        MemoryMarshal.Write(parameters.AsSpan(RatesAt), (float)(picture.Channels * picture.BitDepth / bitsPerPixel));
        parameters[ColourTransformAt] = (byte)(picture.Format is { Channels: 3, IsYCbCr: false } ? 1 : 0);
        nint image = ImageOf(picture);
        using var output = new MemoryStream();
        Transfer write = (buffer, bytes, _) =>
        {
            int start = (int)output.Length;
            output.SetLength(start + bytes);
            Marshal.Copy(buffer, output.GetBuffer(), start, (int)bytes);
            return bytes;
        };
        TimeSpan began = Environment.CpuUsage.TotalTime;
        (nint codec, nint stream) = (opj_create_compress(0), opj_stream_create(StreamBufferBytes, 0));
        opj_stream_set_write_function(stream, write);
        Require(opj_setup_encoder(codec, parameters, image));
        _ = opj_codec_set_threads(codec, 0);
        Require(opj_start_compress(codec, image, stream) && opj_encode(codec, stream) && opj_end_compress(codec, stream));
        double ms = Finish(codec, stream, write, began);
        opj_image_destroy(image);
        return (ms, output.ToArray());
    }

    /// <summary>Decodes a codestream once.</summary>
    public static (double Ms, Picture Picture) Decode(byte[] codestream)
    {
        byte[] parameters = new byte[ParameterBytes];
        opj_set_default_decoder_parameters(parameters);
        int position = 0;
        Transfer read = (buffer, bytes, _) =>
        {
            int count = (int)Math.Min(bytes, codestream.Length - position);
            Marshal.Copy(codestream, position, buffer, count);
            position += count;
            return count > 0 ? count : -1;
        };
        TimeSpan began = Environment.CpuUsage.TotalTime;
        (nint codec, nint stream) = (opj_create_decompress(0), opj_stream_create(StreamBufferBytes, 1));
        opj_stream_set_read_function(stream, read);
        opj_stream_set_user_data_length(stream, codestream.Length);
        Require(opj_setup_decoder(codec, parameters));
        _ = opj_codec_set_threads(codec, 0);
        Require(opj_read_header(stream, codec, out nint image) && opj_decode(codec, stream, image) && opj_end_decompress(codec, stream));
        double ms = Finish(codec, stream, read, began);
        Picture picture = PictureOf(image);
        opj_image_destroy(image);
        return (ms, picture);
    }

    private static double Finish(nint codec, nint stream, Transfer callback, TimeSpan began)
    {
        opj_stream_destroy(stream);
        opj_destroy_codec(codec);
        GC.KeepAlive(callback);
        return (Environment.CpuUsage.TotalTime - began).TotalMilliseconds;
    }

    private static nint ImageOf(Picture picture)
    {
        // Subsampling, size, origin, depth twice, and unsigned.
        int[] Component(int channel)
        {
            ((int across, int down), PictureFormat plane) = (picture.Format.Subsampling(channel), picture.Format.PlaneFormat(channel));
            return [across, down, plane.Width, plane.Height, 0, 0, picture.BitDepth, picture.BitDepth, 0];
        }

        int colourSpace =
            picture.Format.IsYCbCr ? 3
            : picture.Channels == 3 ? 1
            : 2;
        int[] components = [.. Enumerable.Range(0, picture.Channels).SelectMany(Component)];
        nint image = opj_image_create(picture.Channels, components, colourSpace);
        Marshal.Copy((int[])[0, 0, picture.Width, picture.Height], 0, image, 4);
        for (int channel = 0; channel < picture.Channels; channel++)
        {
            int[] samples = Array.ConvertAll(picture.GetPlane(channel).ToArray(), sample => (int)sample);
            Marshal.Copy(samples, 0, SamplesOf(image, channel), samples.Length);
        }

        return image;
    }

    private static Picture PictureOf(nint image)
    {
        (nint components, int channels) = (Marshal.ReadIntPtr(image, ComponentsAt), Marshal.ReadInt32(image, 16));
        nint last = components + ((channels - 1) * ComponentBytes);
        Chroma chroma = (Marshal.ReadInt32(last), Marshal.ReadInt32(last, 4)) switch
        {
            (2, 2) => Chroma.YCbCr420,
            (2, 1) => Chroma.YCbCr422,
            _ => Chroma.None,
        };
        int depth = Marshal.ReadInt32(components, 24);
        var format = new PictureFormat(Marshal.ReadInt32(image, 8), Marshal.ReadInt32(image, 12), channels, depth, chroma);
        ushort[] PlaneOf(int channel)
        {
            int[] samples = new int[format.PlaneFormat(channel).Pixels];
            Marshal.Copy(SamplesOf(image, channel), samples, 0, samples.Length);
            return Array.ConvertAll(samples, sample => (ushort)sample);
        }

        return new Picture(format, [.. Enumerable.Range(0, format.Channels).Select(PlaneOf)]);
    }

    private static nint SamplesOf(nint image, int channel) =>
        Marshal.ReadIntPtr(Marshal.ReadIntPtr(image, ComponentsAt), (channel * ComponentBytes) + SamplesAt);

    private static void Require(bool succeeded)
    {
        if (!succeeded)
        {
            throw new InvalidOperationException("OpenJPEG reported a failure.");
        }
    }
}
