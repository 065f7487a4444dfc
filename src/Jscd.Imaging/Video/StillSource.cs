namespace Jscd.Imaging.Video;

/// <summary>One picture, given once.</summary>
internal sealed class StillSource : FrameSource
{
    private Picture? _unread;

    public StillSource(Picture picture) => (_unread, Format) = (picture, picture.Format);

    public override PictureFormat Format { get; }

    public override int? Count => 1;

    public override bool IsStill => true;

    public override Picture? Read() => Interlocked.Exchange(ref _unread, null);
}
