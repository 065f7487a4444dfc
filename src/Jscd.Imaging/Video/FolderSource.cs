using Jscd.Core;

namespace Jscd.Imaging.Video;

/// <summary>A folder's pictures as a clip, which they can be only if they have one size and depth.</summary>
internal sealed class FolderSource : FrameSource
{
    private readonly PictureFolder _folder;
    private int _next;

    public FolderSource(PictureFolder folder, Action<string> notice)
    {
        _folder = folder.Mismatch is { } mismatch ? throw new InvalidInputException(mismatch) : folder;
        PictureFormat[] stored = folder.Formats;

        // A clip that fades in from black starts grey, so the first picture cannot decide.
        bool hasColour = folder
            .Paths.Where((_, i) => stored[i].Channels == 3)
            .Any(path => folder.Load(path).WithGreyAsOneChannel().Channels == 3);
        Format = new PictureFormat(stored[0].Width, stored[0].Height, hasColour ? 3 : 1, stored[0].BitDepth);
        if (stored.Any(format => format != Format))
        {
            string change = hasColour ? "its grey pictures are widened to colour" : "all channels are equal, so it counts as grey";
            notice($"{folder.Location}: {change}");
        }
    }

    public override PictureFormat Format { get; }

    public override int? Count => _folder.Paths.Length;

    public override Picture? Read()
    {
        if (_next == _folder.Paths.Length)
        {
            return null;
        }

        string path = _folder.Paths[_next++];
        Picture picture = Format.Channels == 1 ? _folder.Load(path).WithGreyAsOneChannel() : _folder.Load(path).WithThreeChannels();
        return picture.Format == Format
            ? picture
            : throw new InvalidInputException($"{path}: it has become {picture.Format}, but the folder's pictures are {Format}");
    }
}
