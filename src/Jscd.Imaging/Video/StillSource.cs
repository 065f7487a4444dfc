using Jscd.Core;

namespace Jscd.Imaging.Video;

/// <summary>One picture, given once.</summary>
internal sealed class StillSource : FrameSource
{
    private const int MaxBytes = 1 << 30;

    private Picture? _unread;

    public StillSource(Picture picture) => (_unread, Format) = (picture, picture.Format);

    /// <summary>Reads a picture file, whose start has been taken from its stream already.</summary>
    public StillSource(byte[] start, Stream rest, string name, Action<string> notice)
        : this(Parse(start, rest, name, notice)) { }

    public override PictureFormat Format { get; }

    public override int? Count => 1;

    public override bool IsStill => true;

    public override Picture? Read() => Interlocked.Exchange(ref _unread, null);

    private static Picture Parse(byte[] start, Stream rest, string name, Action<string> notice)
    {
        using var content = new MemoryStream();
        for (byte[] chunk = start; chunk is not []; chunk = ReadUpTo(rest, 1 << 16))
        {
            if (content.Length + chunk.Length > MaxBytes)
            {
                throw new InvalidInputException($"cannot read '{name}': it is larger than {MaxBytes >> 20} MB");
            }

            content.Write(chunk);
        }

        try
        {
            return PictureFile.Parse(content.ToArray(), conversion => notice($"{name}: {conversion}"));
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException($"{name}: {error.Message}", error);
        }
    }
}
