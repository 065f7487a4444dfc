using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;

namespace Jscd.Jpeg2000;

/// <summary>What a decoder could not use of a file.</summary>
internal sealed class Losses
{
    private long _packets;
    private long _missingPackets;
    private bool _mayBeTooDeep;

    public int Tiles { get; set; } = 1;

    /// <summary>Tiles with no data, or with a header that is damaged.</summary>
    public int MissingTiles { get; set; }

    public int Passes { get; private set; }

    public int DiscardedPasses { get; private set; }

    /// <summary>What is wrong with the JP2 boxes.</summary>
    public string? BoxFault { get; set; }

    public bool IsTruncated => MissingTiles + _missingPackets > 0;

    /// <summary>Adds a tile that has been decoded.</summary>
    public void Count(CodestreamIndex tile, SegmentFeeder blocks)
    {
        long packets = (long)tile.Layout.Precincts.Count * tile.Style.Layers;
        _packets += packets;
        Passes += blocks.Passes;
        DiscardedPasses += blocks.DiscardedPasses;
        if (tile.IsTruncated)
        {
            _missingPackets += packets - tile.PacketEnds.Count;
            _mayBeTooDeep |= tile.Quantisations.Any(each => each.AllowsTooManyPlanes);
        }
    }

    /// <summary>A line for each kind of loss.</summary>
    public IEnumerable<string> Describe()
    {
        if (BoxFault is not null)
        {
            yield return $"{BoxFault}; a palette or a colour space may be lost";
        }

        if (MissingTiles > 0)
        {
            yield return "the codestream is cut short or a tile's header is damaged: "
                + $"{MissingTiles} of {Tiles} tiles were lost, and are grey";
        }

        if (_missingPackets > 0)
        {
            string depth = _mayBeTooDeep ? $", or a codeblock has over {Quantisation.MaxPlanes} bit-planes" : "";
            yield return $"the codestream is cut short or a packet header is damaged{depth}: "
                + $"{_missingPackets} of {_packets} packets were lost, and the picture has the {Passes} coding passes that remain";
        }

        if (DiscardedPasses > 0)
        {
            yield return $"{DiscardedPasses} of {Passes} coding passes were damaged or followed a damaged one, and were left out";
        }
    }
}
