using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg.Transform;

namespace Jscd.Jpeg.Scan;

/// <summary>The blocks that a component has across and down one minimum coded unit, or MCU.</summary>
internal readonly record struct Sampling(int Across, int Down)
{
    public int BlocksPerMcu => Across * Down;
}

/// <summary>A block's component, and its column and row among that component's blocks.</summary>
internal readonly record struct BlockPlace(int Component, int Column, int Row);

/// <summary>The order of a picture's blocks in one interleaved scan, and its restart intervals (T.81, A.2).</summary>
internal sealed class ScanLayout
{
    public const int MaxRestartMcus = ushort.MaxValue;

    private readonly BlockPlace[] _withinMcu;

    /// <summary>A restart interval of 0 MCUs makes the whole scan one interval.</summary>
    public ScanLayout(PictureFormat format, IReadOnlyList<Sampling> components, int restartMcus)
    {
        if (restartMcus is < 0 or > MaxRestartMcus)
        {
            throw new InvalidInputException($"a restart interval must be from 0 to {MaxRestartMcus} MCUs, not {restartMcus}");
        }

        (Format, Components, RestartMcus) = (format, components, restartMcus);
        Finest = new Sampling(components.Max(each => each.Across), components.Max(each => each.Down));
        McusAcross = ((format.Width - 1) / (Dct.Side * Finest.Across)) + 1;
        McusDown = ((format.Height - 1) / (Dct.Side * Finest.Down)) + 1;
        _withinMcu =
        [
            .. from each in components.Index()
            from block in Enumerable.Range(0, each.Item.BlocksPerMcu)
            select new BlockPlace(each.Index, block % each.Item.Across, block / each.Item.Across),
        ];
    }

    public PictureFormat Format { get; }

    public IReadOnlyList<Sampling> Components { get; }

    public int RestartMcus { get; }

    /// <summary>The sampling of a component that has a sample for every pixel.</summary>
    public Sampling Finest { get; }

    public int McusAcross { get; }

    public int McusDown { get; }

    public int BlocksPerMcu => _withinMcu.Length;

    public int Blocks => McusAcross * McusDown * BlocksPerMcu;

    public int Intervals => ((Blocks - 1) / BlocksPerInterval) + 1;

    private int BlocksPerInterval => RestartMcus == 0 ? Blocks : RestartMcus * BlocksPerMcu;

    /// <summary>Grey; YCbCr as it is sampled; or RGB, in 4:2:0 if the chrominance is halved and else in 4:4:4.</summary>
    public static ScanLayout Of(PictureFormat format, bool halvesChroma, int restartMcus)
    {
        Sampling single = new(1, 1);
        (int across, int down) = halvesChroma && !format.IsYCbCr ? (2, 2) : format.Subsampling(1);
        return new ScanLayout(format, format.Channels == 1 ? [single] : [new(across, down), single, single], restartMcus);
    }

    public (int First, int End) BlocksOf(int interval) =>
        (interval * BlocksPerInterval, Math.Min(Blocks, (interval + 1) * BlocksPerInterval));

    public int ComponentOf(int block) => _withinMcu[block % BlocksPerMcu].Component;

    public BlockPlace PlaceOf(int block)
    {
        (int mcu, int offset) = Math.DivRem(block, BlocksPerMcu);
        (int component, int column, int row) = _withinMcu[offset];
        (int across, int down) = Components[component];
        return new BlockPlace(component, (mcu % McusAcross * across) + column, (mcu / McusAcross * down) + row);
    }
}
