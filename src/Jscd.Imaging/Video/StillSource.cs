using Jscd.Core;

namespace Jscd.Imaging.Video;

/// <summary>One picture, given once.</summary>
internal sealed class StillSource : FrameSource
{
    private Picture? _unread;

    public StillSource(Picture picture) => (_unread, Format) = (picture, picture.Format);

    /// <summary>Reads a picture file, whose start has been taken from its stream already.</summary>
    public StillSource(byte[] start, Stream rest, string name, Action<string> notice)
        : this(InputFile.Parse(start, rest, name, bytes => PictureFile.Parse(bytes, conversion => notice($"{name}: {conversion}")))) { }

    public override PictureFormat Format { get; }

    public override int? Count => 1;

    public override bool IsStill => true;

    public override Picture? Read() => Interlocked.Exchange(ref _unread, null);
}
