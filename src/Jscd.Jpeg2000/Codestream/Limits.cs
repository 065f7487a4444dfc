using Jscd.Core;
using Jscd.Imaging;

namespace Jscd.Jpeg2000.Codestream;

/// <summary>Bounds the memory and time that a few bytes of header can ask for. An instance keeps one codestream's running totals.</summary>
internal sealed class Limits
{
    public const int Pixels = PictureFormat.MaxPixels;
    public const int Samples = 1 << 28;
    public const int Tiles = 65_535;
    public const int Components = 16_384;
    public const int BitDepth = 30;
    public const int RegionShift = 37;
    public const int PartsInTile = 1 << 22;
    public const int Parts = 1 << 24;
    public const int Visits = 1 << 28;
    public const int DamagedTileParts = 1 << 12;
    public const int ProgressionChanges = 1 << 16;

    private long _parts;
    private long _visits;
    private int _faults;

    public static void Require(double count, int limit, string things)
    {
        if (count > limit)
        {
            throw new InvalidInputException(FormattableString.Invariant($"the picture has {count:0} {things}, and the limit is {limit}"));
        }
    }

    public void CountFault() => Require(++_faults, DamagedTileParts, "damaged tile-parts or more");

    /// <summary>Counts a tile, before it is laid out.</summary>
    /// <param name="parts">Its resolutions, precincts and codeblocks.</param>
    /// <param name="visits">How often its packets come to one of those, which they can do without taking a bit.</param>
    public void Admit(long parts, long visits)
    {
        Require(parts, PartsInTile, "codeblocks and precincts in a tile");
        Require(_parts += parts, Parts, "codeblocks and precincts or more");
        Require(_visits += visits, Visits, "codeblocks and precincts or more, counting each once for each layer");
    }
}
