using System.Runtime.InteropServices;

namespace Jscd.Benchmarks;

// The functions of openjpeg.h that are called.
internal static partial class OpenJpeg
{
    [DllImport(Library)]
    private static extern void opj_set_default_encoder_parameters([Out] byte[] parameters);

    [DllImport(Library)]
    private static extern void opj_set_default_decoder_parameters([Out] byte[] parameters);

    [DllImport(Library)]
    private static extern nint opj_image_create(int count, int[] components, int colourSpace);

    [DllImport(Library)]
    private static extern void opj_image_destroy(nint image);

    [DllImport(Library)]
    private static extern nint opj_create_compress(int format);

    [DllImport(Library)]
    private static extern nint opj_create_decompress(int format);

    [DllImport(Library)]
    private static extern bool opj_codec_set_threads(nint codec, int workers);

    [DllImport(Library)]
    private static extern void opj_destroy_codec(nint codec);

    [DllImport(Library)]
    private static extern nint opj_stream_create(nint bufferBytes, int isInput);

    [DllImport(Library)]
    private static extern void opj_stream_set_read_function(nint stream, Transfer read);

    [DllImport(Library)]
    private static extern void opj_stream_set_write_function(nint stream, Transfer write);

    [DllImport(Library)]
    private static extern void opj_stream_set_user_data_length(nint stream, long bytes);

    [DllImport(Library)]
    private static extern void opj_stream_destroy(nint stream);

    [DllImport(Library)]
    private static extern bool opj_setup_encoder(nint codec, byte[] parameters, nint image);

    [DllImport(Library)]
    private static extern bool opj_start_compress(nint codec, nint image, nint stream);

    [DllImport(Library)]
    private static extern bool opj_encode(nint codec, nint stream);

    [DllImport(Library)]
    private static extern bool opj_end_compress(nint codec, nint stream);

    [DllImport(Library)]
    private static extern bool opj_setup_decoder(nint codec, byte[] parameters);

    [DllImport(Library)]
    private static extern bool opj_read_header(nint stream, nint codec, out nint image);

    [DllImport(Library)]
    private static extern bool opj_decode(nint codec, nint stream, nint image);

    [DllImport(Library)]
    private static extern bool opj_end_decompress(nint codec, nint stream);
}
