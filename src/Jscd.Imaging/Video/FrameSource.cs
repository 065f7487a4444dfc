using System.Buffers;
using Jscd.Core;
using Jscd.Imaging.Formats;
using Jscd.Imaging.Video.Ffmpeg;

namespace Jscd.Imaging.Video;

/// <summary>Pictures of one format, read one at a time. Messages count frames from 0.</summary>
internal abstract class FrameSource : IDisposable
{
    public const string StandardInputPath = "-";

    /// <summary>A row of pictures may be far larger than any one, so its start has to tell.</summary>
    public const int SequenceSniffedBytes = 1 << 26;

    private const int SniffedBytes = 512;
    private const string HowToPipe = "to pipe other video, use ffmpeg's -f yuv4mpegpipe";

    // The control characters that text does not have.
    private static readonly SearchValues<byte> BinaryBytes = SearchValues.Create([
        .. Enumerable.Range(0, ' ').Select(code => (byte)code).Except("\t\n\v\f\r\e"u8.ToArray()),
    ]);

    public abstract PictureFormat Format { get; }

    /// <summary>The header of a clip, for a writer to repeat. Pictures have none.</summary>
    public virtual Y4mHeader? Header => null;

    /// <summary>Null unless the clip states its rate.</summary>
    public virtual FrameRate? FramesPerSecond => Header?.Rate;

    /// <summary>The even rate that keeps the clip's length. It is the stated one unless the frames come unevenly.</summary>
    public virtual FrameRate? MeanRate => FramesPerSecond;

    /// <summary>Of the frame that was read last. Null unless the clip has timestamps.</summary>
    public virtual FrameTime? Time => null;

    /// <summary>The whole frames, if that is known without reading them.</summary>
    public virtual int? Count => null;

    /// <summary>Whether this is a single picture file, which a run may repeat.</summary>
    public virtual bool IsStill => false;

    /// <summary>After the last <see cref="Read"/>: a line for the user if the input was damaged, or did not end cleanly.</summary>
    public virtual string? EndWarning => null;

    /// <summary>Whether that line tells of an end in mid-frame, which is an error.</summary>
    public virtual bool IsCutOff => false;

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
            bool isFile = path != StandardInputPath && stream.CanSeek && stream.Length > 0;
            return source =
                start is [] ? throw new InvalidInputException($"{name}: the file is empty")
                : Y4mHeader.Signature.SequenceEqual(start) ? new Y4mSource(stream, name, notice)
                : PictureFile.IsPicture(start) ? OpenPicture(start, stream, name, isFile, notice)
                : isFile ? OpenContainer([.. start, .. ReadUpTo(stream, SniffedBytes)], stream, path, notice)
                : throw new InvalidInputException($"{name}: {PictureFile.NotAPicture}, or a Y4M clip; {HowToPipe}");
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

    private static FrameSource OpenPicture(byte[] start, Stream rest, string name, bool isFile, Action<string> notice)
    {
        start = [.. start, .. ReadUpTo(rest, (int)Math.Min(SequenceSniffedBytes, isFile ? rest.Length : SequenceSniffedBytes))];
        if (InputFile.Parse(start, Stream.Null, name, bytes => PictureSequence.DemuxerOf(bytes)) is { } demuxer)
        {
            return isFile
                ? new FfmpegSource(name, notice, demuxer: demuxer)
                : throw new InvalidInputException($"{name}: it is a clip of pictures; {HowToPipe}");
        }

        return new StillSource(
            InputFile.Parse(start, rest, name, bytes => PictureFile.Parse(bytes, conversion => notice($"{name}: {conversion}")))
        );
    }

    private static FrameSource OpenContainer(byte[] start, Stream rest, string path, Action<string> notice)
    {
        void Notify(string conversion) => notice($"{path}: {conversion}");
        return WebpSource.Sniff(start) switch
        {
            { IsAnimated: true } => InputFile.Parse(start, rest, path, bytes => new WebpSource(bytes, path, notice)),
            { HasAlpha: true } => new StillSource(
                InputFile.Parse(start, rest, path, bytes => PictureFile.AsGreyIfEqual(SkiaFormats.Decode(bytes, "WebP", Notify), Notify))
            ),

            // Text is kept from ffmpeg, which would draw it as frames, or follow it as a playlist.
            _ when !start.AsSpan().ContainsAny(BinaryBytes) => throw new InvalidInputException(
                $"{path}: {PictureFile.NotAPicture}, or a video"
            ),
            _ => new FfmpegSource(path, notice, demuxer: start.AsSpan().StartsWith("GIF8"u8) ? "gif" : null),
        };
    }
}
