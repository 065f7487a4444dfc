using Jscd.Jpeg2000.Encoders;

namespace Jscd.Jpeg2000.Codestream;

/// <summary>The bytes of a codestream, counted apart: those of coding passes, and all the rest.</summary>
internal readonly record struct CodestreamSize(int HeaderBytes, int PassBytes)
{
    public int TotalBytes => HeaderBytes + PassBytes;
}

/// <summary>Forms packets (B.9, B.10) from coded blocks, for any choice of the passes that each layer takes.</summary>
/// <remarks>A choice is given as <c>passesThrough[layer][block]</c>: the passes in that layer and all before it.</remarks>
internal sealed class CodestreamWriter
{
    private const int EndMarkerBytes = 2;

    private readonly TileLayout _layout;
    private readonly Quantisation _quantisation;
    private readonly CodedBlock[] _blocks;
    private readonly PrecinctHeaders[] _precincts;
    private readonly List<byte> _scratch = [];
    private readonly int _mainHeaderBytes;

    public CodestreamWriter(TileLayout layout, Quantisation quantisation, CodedBlock[] blocks)
    {
        (_layout, _quantisation, _blocks) = (layout, quantisation, blocks);
        BandHeaders Band(BlockGrid grid) =>
            new(grid, blocks, grid.Count == 0 ? 0 : quantisation.PlanesIn(layout.Blocks[grid.FirstBlock].Band), layout.Style.Layers);
        _precincts =
        [
            .. layout.Precincts.Select(precinct => new PrecinctHeaders(Array.ConvertAll(precinct.Grids, Band), layout.Style.Layers)),
        ];
        MainHeaderWriter.Write(_scratch, layout.Grid, layout.Style, quantisation, 0);
        _mainHeaderBytes = _scratch.Count;
    }

    /// <summary>The exact size that <see cref="Write"/> would give.</summary>
    public CodestreamSize Measure(int[][] passesThrough)
    {
        (int headerBytes, int passBytes) = (_mainHeaderBytes + EndMarkerBytes, 0);
        foreach (PrecinctHeaders precinct in _precincts)
        {
            if (precinct.Choose(passesThrough) || precinct.Size == default)
            {
                _scratch.Clear();
                for (int layer = 0; layer < passesThrough.Length; layer++)
                {
                    WriteHeader(_scratch, precinct, layer, packet: 0);
                }

                precinct.Size = new CodestreamSize(_scratch.Count, precinct.Bands.Sum(band => band.PassBytes));
            }

            headerBytes += precinct.Size.HeaderBytes;
            passBytes += precinct.Size.PassBytes;
        }

        return new CodestreamSize(headerBytes, passBytes);
    }

    /// <summary>The most by which a choice's headers can be longer than those of one that takes all its passes and more.</summary>
    /// <remarks>In one layer with RESTART, another pass never saves a bit. So only padding, and at most one stuffed bit in 16, can do that.</remarks>
    /// <returns>Null where there is no such bound.</returns>
    public int? Slack(int headerBytes) =>
        _layout.Style is { Layers: 1, RestartsEachPass: true } ? (headerBytes / 15) + (2 * _precincts.Length) + 1 : null;

    /// <param name="passesThrough">The choice.</param>
    /// <param name="placed">With RESTART, it gets each pass in the order of the stream, with where that ends.</param>
    public byte[] Write(int[][] passesThrough, List<(int End, CodedPass Pass)>? placed = null)
    {
        int size = Measure(passesThrough).TotalBytes;
        var codestream = new List<byte>(size);
        MainHeaderWriter.Write(codestream, _layout.Grid, _layout.Style, _quantisation, size - _mainHeaderBytes - EndMarkerBytes);
        int[] bytesSent = new int[_blocks.Length];
        foreach ((int packet, (int precinct, int layer)) in _layout.Packets().Index())
        {
            WriteHeader(codestream, _precincts[precinct], layer, packet);
            BlockGrid[] grids = _layout.Precincts[precinct].Grids;
            for (int block = grids[0].FirstBlock; block < grids[^1].FirstBlock + grids[^1].Count; block++)
            {
                Range passes = (layer == 0 ? 0 : passesThrough[layer - 1][block])..passesThrough[layer][block];
                WriteBody(codestream, _blocks[block], passes, passesThrough[^1][block], ref bytesSent[block], placed);
            }
        }

        codestream.AddMarker(Marker.EndOfCodestream);
        return [.. codestream];
    }

    private static void WriteBody(
        List<byte> output,
        CodedBlock block,
        Range passes,
        int allPasses,
        ref int bytesSent,
        List<(int, CodedPass)>? placed
    )
    {
        int start = bytesSent;
        if (block.Codeword is null)
        {
            foreach (CodedPass pass in block.Passes[passes])
            {
                bytesSent += pass.Length;
                placed?.Add((output.Count + bytesSent - start, pass));
            }

            output.AddRange(block.Bytes[start..bytesSent]);
        }
        else if (passes.End.Value > passes.Start.Value)
        {
            block.Codeword.CopyTo(output, start, bytesSent = block.Codeword.LengthFor(passes.End.Value, allPasses), allPasses);
        }
    }

    private void WriteHeader(List<byte> output, PrecinctHeaders precinct, int layer, int packet)
    {
        if (_layout.Style.HasStartOfPacketMarkers)
        {
            output.AddSegment(Marker.StartOfPacket, MainHeaderWriter.UInt16(packet));
        }

        var bits = new HeaderBitWriter(output);
        bits.Write(precinct.IsFilled[layer] ? 1u : 0u, 1);
        foreach (BandHeaders band in precinct.Bands)
        {
            band.BitsIn(layer).WriteTo(bits);
        }

        bits.EndHeader();
        if (_layout.Style.HasEndOfHeaderMarkers)
        {
            output.AddMarker(Marker.EndOfPacketHeader);
        }
    }

    private sealed class PrecinctHeaders(BandHeaders[] bands, int layers)
    {
        public BandHeaders[] Bands => bands;

        /// <summary>For each layer, whether its packet has any pass.</summary>
        public bool[] IsFilled { get; } = new bool[layers];

        /// <summary>Of all its packets.</summary>
        public CodestreamSize Size { get; set; }

        /// <returns>Whether its part of the choice is new.</returns>
        public bool Choose(int[][] passesThrough)
        {
            int newBands = 0;
            for (int band = 0; band < bands.Length; band++)
            {
                newBands |= bands[band].Choose(passesThrough) ? 1 << band : 0;
            }

            for (int layer = 0; newBands != 0 && layer < layers; layer++)
            {
                bool isFilled = IsFilledIn(layer);
                newBands |= isFilled == IsFilled[layer] ? 0 : -1;
                IsFilled[layer] = isFilled;
            }

            for (int band = 0; band < bands.Length; band++)
            {
                if (((newBands >> band) & 1) != 0)
                {
                    bands[band].Code(IsFilled);
                }
            }

            return newBands != 0;
        }

        private bool IsFilledIn(int layer) => Array.Exists(bands, band => band.HasPassesIn(layer));
    }
}
