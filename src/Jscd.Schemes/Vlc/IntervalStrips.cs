using Jscd.Jpeg.Scan;
using Jscd.Jpeg.Transform;

namespace Jscd.Schemes.Vlc;

/// <summary>Draws restart intervals for the damage map: a strip for each row of MCUs that one touches, whose passes are its MCUs.</summary>
internal static class IntervalStrips
{
    /// <summary>Takes the blocks that count as kept at the start of each interval.</summary>
    public static BlockOutcome[] Of(ScanLayout layout, int[] keptBlocks)
    {
        (int mcuWidth, int mcuHeight) = (Dct.Side * layout.Finest.Across, Dct.Side * layout.Finest.Down);
        List<BlockOutcome> strips = [];
        foreach ((int interval, int kept) in keptBlocks.Index())
        {
            (int firstBlock, int endBlock) = layout.BlocksOf(interval);
            (int endMcu, int firstLostMcu) = (endBlock / layout.BlocksPerMcu, (firstBlock + kept) / layout.BlocksPerMcu);
            for (int mcu = firstBlock / layout.BlocksPerMcu; mcu < endMcu; mcu += strips[^1].Passes)
            {
                (int row, int column) = Math.DivRem(mcu, layout.McusAcross);
                (int x, int y, int mcus) = (column * mcuWidth, row * mcuHeight, Math.Min(endMcu - mcu, layout.McusAcross - column));
                (int width, int height) = (
                    Math.Min(mcus * mcuWidth, layout.Format.Width - x),
                    Math.Min(mcuHeight, layout.Format.Height - y)
                );
                strips.Add(new BlockOutcome(0, x, y, width, height, mcus, Math.Clamp(firstLostMcu - mcu, 0, mcus)));
            }
        }

        return [.. strips];
    }
}
