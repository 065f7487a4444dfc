using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Jscd.Core;

namespace Jscd.Imaging.Video;

/// <summary>The pictures of a folder, in natural order. All headers are read first, so that no run fails late on a size.</summary>
internal sealed partial class PictureFolder
{
    private const int NamesInNotice = 3;

    private readonly Action<string> _notice;
    private readonly PictureReader _reader = PictureReader.Common;
    private readonly ConcurrentDictionary<string, bool> _conversions = [];

    /// <param name="folder">Its path.</param>
    /// <param name="notice">Told of what is passed over or converted.</param>
    /// <param name="jpeg2000">Is used if there is no other picture. Beside pictures, such files tend to be their encodings.</param>
    public PictureFolder(string folder, Action<string> notice, PictureReader? jpeg2000 = null)
    {
        Location = folder;
        _notice = notice;
        (Paths, string[] others) = List(folder, _reader);
        if (Paths is [] && jpeg2000 is not null)
        {
            (Paths, others) = List(folder, _reader = jpeg2000);
        }

        if (Paths is [])
        {
            string more = jpeg2000 is null ? "" : ", and no JPEG 2000 file";
            throw new InvalidInputException($"{folder}: the folder has no {PictureFile.Kinds} picture{more}");
        }

        if (others is not [])
        {
            string names = string.Join(", ", others.Take(NamesInNotice).Select(Path.GetFileName));
            string more = others.Length > NamesInNotice ? $" and {others.Length - NamesInNotice} more" : "";
            notice($"{folder}: passed over what is hidden or is not a picture: {names}{more}");
        }

        Formats = [.. Paths.Select(path => InputFile.Parse(path, _reader.FormatOf))];
    }

    public string Location { get; }

    public string[] Paths { get; }

    /// <summary>As they are stored.</summary>
    public PictureFormat[] Formats { get; }

    /// <summary>Names the first picture whose size or depth is not the first's. Null if there is none.</summary>
    public string? Mismatch =>
        Array.FindIndex(Formats, format => format.PlaneFormat(0) != Formats[0].PlaneFormat(0)) is >= 0 and var odd
            ? $"{Paths[odd]}: it is {Formats[odd]}, but {Path.GetFileName(Paths[0])} is {Formats[0]}"
            : null;

    /// <summary>Any thread may call this. What holds for one picture tends to hold for all, so each conversion is told once.</summary>
    public Picture Load(string path) => InputFile.Parse(path, bytes => _reader.Parse(bytes, conversion =>
            {
                if (_conversions.TryAdd(conversion, true))
                {
                    _notice($"{path}: {conversion}");
                }
            }));

    private static (string[] Pictures, string[] Others) List(string folder, PictureReader reader)
    {
        try
        {
            ILookup<bool, string> byIsPicture = Directory
                .EnumerateFileSystemEntries(folder)
                .OrderBy(NaturalKey, StringComparer.OrdinalIgnoreCase)
                .ThenBy(path => path, StringComparer.Ordinal)
                .ToLookup(path => IsVisiblePicture(path, reader));
            return ([.. byIsPicture[true]], [.. byIsPicture[false]]);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw FrameSource.CannotRead(folder, error);
        }
    }

    // Each number gets its length in front, so that it sorts by value.
    private static string NaturalKey(string path) =>
        Number().Replace(Path.GetFileName(path), number => $"{number.Groups[1].Length:000}{number.Groups[1].Value}");

    private static bool IsVisiblePicture(string path, PictureReader reader)
    {
        var entry = new FileInfo(path);
        bool isHidden = entry.Name.StartsWith('.') || entry.Attributes.HasFlag(FileAttributes.Hidden);

        // A pipe shows as an empty file, and opening it would wait for ever.
        if (isHidden || (entry.ResolveLinkTarget(returnFinalTarget: true) ?? entry) is not FileInfo { Exists: true, Length: > 0 })
        {
            return false;
        }

        using FileStream file = InputFile.Open(path);
        return reader.Starts(FrameSource.ReadUpTo(file, PictureFile.SignatureBytes));
    }

    [GeneratedRegex("0*([0-9]+)")]
    private static partial Regex Number();
}
