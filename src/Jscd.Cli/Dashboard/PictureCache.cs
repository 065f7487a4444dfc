namespace Jscd.Cli.Dashboard;

/// <summary>Encodes a frame's pictures when a browser first asks, and keeps them for the others. Only requests take its lock.</summary>
internal sealed class PictureCache(Func<LiveFrame?> latest)
{
    private readonly Lock _encoding = new();
    private LiveFrame? _frame;
    private byte[]? _json;

    /// <summary>One document holds all three pictures, so they are always of the same frame. Null before the first frame.</summary>
    public byte[]? LatestJson()
    {
        lock (_encoding)
        {
            if (latest() is { } frame && !ReferenceEquals(frame, _frame))
            {
                _json = PageJson.Bytes(
                    new
                    {
                        Score = FrameFigures.Of(frame),
                        Sent = frame.Sent is null ? null : Thumbnail.Png(frame.Sent),
                        Separate = frame.Separate is null ? null : Thumbnail.Png(frame.Separate),
                        Joint = Thumbnail.Png(frame.Joint),
                    }
                );
                _frame = frame;
            }

            return _json;
        }
    }
}
