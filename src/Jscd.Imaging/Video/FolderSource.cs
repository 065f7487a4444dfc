using System.Text.RegularExpressions;
using Jscd.Core;

namespace Jscd.Imaging.Video;

/// <summary>The pictures of a folder, in natural order. All headers are checked first, so that no run fails late on a size.</summary>
internal sealed partial class FolderSource : FrameSource
{
    private const int NamesInNotice = 3;

    private readonly string[] _paths;
    private readonly Action<string> _notice;
    private readonly HashSet<string> _conversions = [];
    private int _next;

    public FolderSource(string folder, Action<string> notice)
    {
        _notice = notice;
        (_paths, string[] others) = List(folder);
        if (_paths is [])
        {
            throw new InvalidInputException($"{folder}: the folder has no {PictureFile.Kinds} picture");
        }

        if (others is not [])
        {
            string names = string.Join(", ", others.Take(NamesInNotice).Select(Path.GetFileName));
            string more = others.Length > NamesInNotice ? $" and {others.Length - NamesInNotice} more" : "";
            notice($"{folder}: passed over what is hidden or is not a picture: {names}{more}");
        }

        PictureFormat[] stored = [.. _paths.Select(path => InputFile.Parse(path, PictureFile.StoredFormat))];
        foreach ((string path, PictureFormat format) in _paths.Zip(stored))
        {
            if (format.PlaneFormat(0) != stored[0].PlaneFormat(0))
            {
                throw new InvalidInputException($"{path}: it is {format}, but {Path.GetFileName(_paths[0])} is {stored[0]}");
            }
        }

        // A clip that fades in from black starts grey, so the first picture cannot decide.
        bool hasColour = _paths.Where((_, i) => stored[i].Channels == 3).Any(path => Load(path).WithGreyAsOneChannel().Channels == 3);
        Format = new PictureFormat(stored[0].Width, stored[0].Height, hasColour ? 3 : 1, stored[0].BitDepth);
        if (stored.Any(format => format != Format))
        {
            notice($"{folder}: {(hasColour ? "its grey pictures are widened to colour" : "all channels are equal, so it counts as grey")}");
        }
    }

    public override PictureFormat Format { get; }

    public override int? Count => _paths.Length;

    public override Picture? Read()
    {
        if (_next == _paths.Length)
        {
            return null;
        }

        string path = _paths[_next++];
        Picture picture = Format.Channels == 1 ? Load(path).WithGreyAsOneChannel() : Load(path).WithThreeChannels();
        return picture.Format == Format
            ? picture
            : throw new InvalidInputException($"{path}: it has become {picture.Format}, but the folder's pictures are {Format}");
    }

    private static (string[] Pictures, string[] Others) List(string folder)
    {
        try
        {
            ILookup<bool, string> byIsPicture = Directory
                .EnumerateFileSystemEntries(folder)
                .OrderBy(NaturalKey, StringComparer.OrdinalIgnoreCase)
                .ThenBy(path => path, StringComparer.Ordinal)
                .ToLookup(IsVisiblePicture);
            return ([.. byIsPicture[true]], [.. byIsPicture[false]]);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw CannotRead(folder, error);
        }
    }

    // Each number gets its length in front, so that it sorts by value.
    private static string NaturalKey(string path) =>
        Number().Replace(Path.GetFileName(path), number => $"{number.Groups[1].Length:000}{number.Groups[1].Value}");

    private static bool IsVisiblePicture(string path)
    {
        var entry = new FileInfo(path);
        bool isHidden = entry.Name.StartsWith('.') || entry.Attributes.HasFlag(FileAttributes.Hidden);

        // A pipe shows as an empty file, and opening it would wait for ever.
        if (isHidden || (entry.ResolveLinkTarget(returnFinalTarget: true) ?? entry) is not FileInfo { Exists: true, Length: > 0 })
        {
            return false;
        }

        using FileStream file = InputFile.Open(path);
        return PictureFile.IsPicture(ReadUpTo(file, PictureFile.SignatureBytes));
    }

    [GeneratedRegex("0*([0-9]+)")]
    private static partial Regex Number();

    // What holds for one picture tends to hold for all, so each conversion is told once.
    private Picture Load(string path) =>
        InputFile.Parse(path, bytes =>
            PictureFile.ParseAsStored(bytes, conversion =>
            {
                if (_conversions.Add(conversion))
                {
                    _notice($"{path}: {conversion}");
                }
            })
        );
}
