using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;
using Jscd.Jpeg2000.Colour;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Plain;

/// <summary>Decodes any encoder's codestream past its holes. Each block keeps its passes up to its first lost byte.</summary>
internal sealed class PlainSourceDecoder : ISourceDecoder
{
    private readonly List<(int Number, CodestreamIndex Index, SegmentFeeder Blocks)> _tiles = [];
    private HoledCodestream? _received;
    private byte[]? _headerBefore;

    public long WorkBits { get; private set; }

    public void RecallHeader(byte[] mainHeader) => _headerBefore = mainHeader;

    /// <summary>No pass here can be false.</summary>
    public bool IsWorthRemembering(Rendering rendering) => true;

    public void Absorb(EstimateBody estimate) => _received = ((PlainEstimate)estimate).Join();

    public VerdictBody Judge() => throw new InvalidOperationException("a frame with no channel code was asked for a verdict");

    public Rendering? Render()
    {
        _tiles.Clear();
        try
        {
            return (_received?.MainHeader ?? _headerBefore) is { } header && _received?.Under(header) is { } codestream
                ? Render(codestream, header)
                : null;
        }
        catch (InvalidInputException)
        {
            // These are another program's bytes, and one bad frame must not end its stream.
            return null;
        }
    }

    /// <summary>Each tile is concealed as a picture of its own. One of which nothing came stays as it was on the screen.</summary>
    public Rendering? TryConceal(Rendering bare, Picture before)
    {
        ImageGrid grid = _tiles[0].Index.Layout.Grid;
        if (bare.IsWhole || grid.TryPlainFormat() is null || before.As(bare.Picture.Format) is not { } onScreen)
        {
            return null;
        }

        var mosaic = new Mosaic(grid, onScreen);
        foreach ((int number, CodestreamIndex index, SegmentFeeder blocks) in _tiles)
        {
            var own = Rendering.Of(Mosaic.Cut(bare.Picture, grid, number), index, blocks.KeptPasses);
            if (!index.IsTruncated || Array.Exists(own.Blocks, block => block.KeptPasses > 0))
            {
                mosaic.Lay(
                    number,
                    (new DecodedBlocks(index, blocks.Decode).TryConceal(own, Mosaic.Cut(before, grid, number)) ?? own).Picture
                );
            }
        }

        return bare with
        {
            Picture = mosaic.Picture,
        };
    }

    private static Picture PictureOf(CodestreamDecoder decoded) =>
        decoded.Grid.TryPlainFormat() is { } format
            ? new Picture(format, Array.ConvertAll(decoded.Components, component => component.Samples))
            : new ChannelSet(decoded.Grid.Image, decoded.Components, decoded.Components.Length < 3 ? 1 : 3).ToPicture().Picture;

    private static IEnumerable<BlockOutcome> OutcomesOf(Picture picture, CodestreamIndex tile, SegmentFeeder blocks)
    {
        Area image = tile.Layout.Grid.Image;
        Area area = tile.Layout.AreaOf(0);
        return Rendering
            .Of(picture, tile, blocks.KeptPasses)
            .Blocks.Select(block => block with { X = block.X + (int)(area.Left - image.Left), Y = block.Y + (int)(area.Top - image.Top) });
    }

    private Rendering? Render(HoledCodestream codestream, byte[] header)
    {
        WorkBits += 8L * codestream.IsLost.AsSpan().Count(false);
        var decoded = new CodestreamDecoder(codestream.Bytes, codestream.IsLost, (number, index, blocks) =>
            _tiles.Add((number, index, blocks))
        );
        Picture picture = PictureOf(decoded);
        BlockOutcome[] outcomes = [.. _tiles.SelectMany(tile => OutcomesOf(picture, tile.Index, tile.Blocks))];
        bool isWhole = !decoded.Losses.IsTruncated && Array.TrueForAll(outcomes, block => block.KeptPasses >= block.Passes);

        // With no pass at all it would be mid-grey, and the picture on the screen is better.
        return isWhole || Array.Exists(outcomes, block => block.KeptPasses > 0)
            ? new Rendering(picture, outcomes) { MainHeader = header, IsWhole = isWhole }
            : null;
    }
}
