namespace Jscd.Imaging.Video;

/// <summary>How a folder reads one family of picture files.</summary>
/// <param name="Starts">Tells such a file by its first <see cref="PictureFile.SignatureBytes"/> bytes.</param>
/// <param name="FormatOf">The format that <paramref name="Parse"/> would give.</param>
/// <param name="Parse">Keeps three channels even if they are equal, and tells of each conversion.</param>
internal sealed record PictureReader(
    Func<byte[], bool> Starts,
    Func<byte[], PictureFormat> FormatOf,
    Func<byte[], Action<string>, Picture> Parse
)
{
    public static PictureReader Common { get; } =
        new(start => PictureFile.IsPicture(start), PictureFile.StoredFormat, PictureFile.ParseAsStored);
}
