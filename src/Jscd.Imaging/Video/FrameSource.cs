using System.Buffers;
using Jscd.Core;

namespace Jscd.Imaging.Video;

/// <summary>Pictures of one format, read one at a time. Messages count frames from 0.</summary>
internal abstract class FrameSource : IDisposable
{
    public const string StandardInputPath = "-";

    private const int SniffedBytes = 512;

    // The control characters that text does not have.
    private static readonly SearchValues<byte> BinaryBytes = SearchValues.Create([
        .. Enumerable.Range(0, ' ').Select(code => (byte)code).Except("\t\n\v\f\r\e"u8.ToArray()),
    ]);

    public abstract PictureFormat Format { get; }

    /// <summary>The header of a clip, for a writer to repeat. Pictures have none.</summary>
    public virtual Y4mHeader? Header => null;

    /// <summary>Null unless the clip states its rate.</summary>
    public FrameRate? FramesPerSecond => Header?.Rate;

    /// <summary>The whole frames, if that is known without reading them.</summary>
    public virtual int? Count => null;

    /// <summary>Whether this is a single picture file, which a run may repeat.</summary>
    public virtual bool IsStill => false;

    /// <summary>Once <see cref="Read"/> has given null: a line for the user if the input did not end cleanly, as in mid-frame.</summary>
    public virtual string? EndWarning => null;

    /// <summary>Opens a Y4M clip, a picture, a folder of pictures, or what ffmpeg reads. The content decides which.</summary>
    /// <param name="path">A file, pipe, device or folder, or <see cref="StandardInputPath"/>.</param>
    /// <param name="notice">Told of each conversion, here or during <see cref="Read"/>.</param>
    /// <param name="standardInput">Stands in for the console's. If it is used, the source disposes of it.</param>
    /// <exception cref="InvalidInputException">The input is missing, damaged or of another kind.</exception>
    public static FrameSource Open(string path, Action<string> notice, Stream? standardInput = null)
    {
        if (path != StandardInputPath && Directory.Exists(path))
        {
            return new FolderSource(new PictureFolder(path, notice), notice);
        }

        string name = path == StandardInputPath ? "standard input" : path;
        Stream stream = path == StandardInputPath ? standardInput ?? Console.OpenStandardInput() : InputFile.Open(path);
        FrameSource? source = null;
        try
        {
            // A pipe cannot be wound back, so whatever reads on is told what was taken from it.
            byte[] start = ReadUpTo(stream, Y4mHeader.Signature.Length);
            return source =
                start is [] ? throw new InvalidInputException($"{name}: the file is empty")
                : Y4mHeader.Signature.SequenceEqual(start) ? new Y4mSource(stream, name, notice)
                : PictureFile.IsPicture(start) ? new StillSource(start, stream, name, notice)
                : path == StandardInputPath || !stream.CanSeek || stream.Length == 0
                    ? throw new InvalidInputException(
                        $"{name}: {PictureFile.NotAPicture}, or a Y4M clip; to pipe other video, use ffmpeg's -f yuv4mpegpipe"
                    )
                : OpenContainer(path, [.. start, .. ReadUpTo(stream, SniffedBytes)], notice);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw CannotRead(name, error);
        }
        finally
        {
            if (source is not Y4mSource)
            {
                stream.Dispose();
            }
        }
    }

    /// <summary>The next picture, or null at the end. On a pipe it waits for one.</summary>
    /// <exception cref="InvalidInputException">The frame is damaged, or the input ends with no whole frame at all.</exception>
    public abstract Picture? Read();

    public virtual void Dispose() { }

    public static InvalidInputException CannotRead(string name, Exception error) => new($"cannot read '{name}': {error.Message}", error);

    public static byte[] ReadUpTo(Stream stream, int count)
    {
        byte[] bytes = new byte[count];
        return bytes[..stream.ReadAtLeast(bytes, count, throwOnEndOfStream: false)];
    }

    // Text is kept from ffmpeg, which would draw it as frames, or follow it as a playlist.
    private static FfmpegSource OpenContainer(string path, ReadOnlySpan<byte> start, Action<string> notice) =>
        start.ContainsAny(BinaryBytes)
            ? new FfmpegSource(path, notice)
            : throw new InvalidInputException($"{path}: {PictureFile.NotAPicture}, or a video");
}
