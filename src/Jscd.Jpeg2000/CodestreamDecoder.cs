using Jscd.Core;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;
using Jscd.Jpeg2000.Transform;

namespace Jscd.Jpeg2000;

/// <summary>Decodes any Part 1 codestream to its components, a tile at a time.</summary>
internal sealed class CodestreamDecoder
{
    private readonly Limits _limits = new();
    private readonly HeaderSettings _main;
    private readonly Action<int, CodestreamIndex, SegmentFeeder>? _onTile;

    /// <param name="codestream">From its SOC marker.</param>
    /// <param name="isLost">Which of its bytes are known to be lost.</param>
    /// <param name="onTile">Gets each tile once it is decoded, with its number.</param>
    /// <exception cref="InvalidInputException">The main header is damaged or past a limit, or not one tile can be read.</exception>
    public CodestreamDecoder(
        ReadOnlyMemory<byte> codestream,
        ReadOnlyMemory<bool> isLost = default,
        Action<int, CodestreamIndex, SegmentFeeder>? onTile = null
    )
    {
        var collected = new TileCollector(codestream, _limits, isLost);
        _onTile = onTile;
        _main = collected.Main;
        InvalidInputException? firstFault = collected.FirstFault;
        Losses.Tiles = Losses.MissingTiles = Grid.Tiles;
        foreach ((int number, CodedTile tile) in collected.Tiles)
        {
            (TileStyle Style, Quantisation[] Quantisations) settings;
            try
            {
                settings = tile.Settings.Over(_main);
            }
            catch (InvalidInputException fault)
            {
                firstFault ??= fault;
                _limits.CountFault();
                continue;
            }

            Decode(number, tile, new TileLayout(Grid, number, settings.Style, _limits), settings.Quantisations);
        }

        if (Components is [])
        {
            throw firstFault!;
        }
    }

    public ImageGrid Grid => _main.Grid;

    public SamplePlane[] Components { get; private set; } = [];

    public Losses Losses { get; } = new();

    /// <summary>Whether every component of every tile has RESTART and ERTERM.</summary>
    public bool HasCheckablePasses { get; private set; } = true;

    private void Decode(int number, CodedTile tile, TileLayout layout, Quantisation[] quantisations)
    {
        if (Components is [])
        {
            // Only now, when the first tile has passed the limits.
            Components = SamplePlane.AllOf(Grid);
            Array.ForEach(Grid.Tiles > 1 ? Components : [], plane => plane.FillWithGrey());
        }

        ReadOnlyMemory<byte> data = CodedTile.Join(tile.Bodies);
        ReadOnlyMemory<bool> isLost = CodedTile.Join(tile.Holes);
        PacketSource source = (tile.HeadersFromMain ?? tile.Settings.PackedHeaders) is { } packed
            ? new PacketSource(packed.ToArray(), 0, data.Length, data)
            : new PacketSource(data, 0, null, data);
        var index = new CodestreamIndex(layout, quantisations, source with { IsLost = isLost });
        var blocks = new SegmentFeeder(index, data, isLost);
        PictureSynthesis.RenderTile(index, blocks.Decode, Components);
        HasCheckablePasses &= layout.Tile.Components.All(style => style.HasCheckablePasses);
        Losses.MissingTiles--;
        Losses.Count(index, blocks);
        _onTile?.Invoke(number, index, blocks);
    }
}
