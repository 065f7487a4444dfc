using Jscd.Core;
using Jscd.Scenarios;

namespace Jscd.Studies.Papers;

/// <summary>Finds the papers' pictures in a user's folder. They are not free to ship.</summary>
internal sealed class PictureShelf(string? folder)
{
    private const int UsualSide = 512;

    public string? Find(string name, int side = UsualSide) =>
        (
            from place in folder is null ? [] : (string[])[folder, Path.Combine(folder, "classic")]
            from file in FileNames(name, side)
            select Path.Combine(place, file)
        ).FirstOrDefault(File.Exists);

    /// <summary>With no folder, the built-in picture stands in.</summary>
    public string Require(string name) =>
        folder is null
            ? Keys.BuiltInPicture
            : Find(name) ?? throw new InvalidInputException($"'{folder}' has none of {string.Join(", ", FileNames(name, UsualSide))}");

    private static string[] FileNames(string name, int side) =>
        [$"{name}{side}.pgm", $"{name}{side}.png", .. side == UsualSide ? (string[])[$"{name}.pgm", $"{name}.png"] : []];
}
