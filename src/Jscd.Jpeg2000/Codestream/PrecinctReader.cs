using System.Numerics;
using Jscd.Jpeg2000.Coding;

namespace Jscd.Jpeg2000.Codestream;

/// <summary>Reads the packet headers of one precinct (B.10), layer by layer. Each builds on what those before it said.</summary>
internal sealed class PrecinctReader
{
    private const int MaxLengthBits = 30;

    private readonly TileLayout _layout;
    private readonly Quantisation _quantisation;
    private readonly BlockGrid[] _grids;
    private readonly (TagTree Inclusion, TagTree EmptyPlanes)[] _trees;
    private readonly BlockState[] _blocks;

    public PrecinctReader(TileLayout layout, Quantisation quantisation, int precinct)
    {
        (_layout, _quantisation, _grids) = (layout, quantisation, layout.Precincts[precinct].Grids);
        _trees = Array.ConvertAll(_grids, grid => (new TagTree(grid), new TagTree(grid)));
        _blocks = new BlockState[_grids.Sum(grid => grid.Count)];
    }

    /// <summary>The coded bit-planes of a block that has been included.</summary>
    public int PlanesOf(int block) => StateOf(block).Planes;

    /// <summary>Goes back to before the first layer.</summary>
    public void Reset()
    {
        Array.Clear(_blocks);
        foreach ((TagTree inclusion, TagTree emptyPlanes) in _trees)
        {
            inclusion.Clear();
            emptyPlanes.Clear();
        }
    }

    /// <summary>Reads a header with its markers, and lists its chunks, with no offsets yet.</summary>
    /// <returns>False if the bytes end early, or the header makes no sense.</returns>
    public bool TryReadHeader(HeaderBitReader bits, int layer, List<Chunk> chunks)
    {
        chunks.Clear();
        if (_layout.Style.HasStartOfPacketMarkers && bits.IsAt(Marker.StartOfPacket))
        {
            bits.Position += PacketMarkers.Bytes;
        }

        if (bits.IsAt(Marker.EndOfCodestream))
        {
            return false;
        }

        for (int band = bits.Read() ? 0 : _grids.Length; band < _grids.Length; band++)
        {
            if (!TryReadBand(bits, band, layer, chunks))
            {
                return false;
            }
        }

        bits.EndHeader();
        bool isEnded = !_layout.Style.HasEndOfHeaderMarkers || bits.IsAt(Marker.EndOfPacketHeader);
        bits.Position += _layout.Style.HasEndOfHeaderMarkers ? 2 : 0;
        return isEnded && !bits.IsOverrun;
    }

    /// <summary>Table B.4.</summary>
    public static int ReadPassCount(HeaderBitReader bits)
    {
        int passes = 1;
        foreach (int length in (ReadOnlySpan<int>)[1, 1, 2, 5])
        {
            int field = bits.Read(length);
            passes += field;
            if (field != (1 << length) - 1)
            {
                return passes;
            }
        }

        return passes + bits.Read(7);
    }

    private ref BlockState StateOf(int block) => ref _blocks[block - _grids[0].FirstBlock];

    private bool TryReadBand(HeaderBitReader bits, int band, int layer, List<Chunk> chunks)
    {
        for (int leaf = 0, block = _grids[band].FirstBlock; leaf < _grids[band].Count; leaf++, block++)
        {
            ref BlockState state = ref StateOf(block);
            bool isNew = state.Passes == 0;
            if (isNew ? _trees[band].Inclusion.Read(bits, leaf, layer + 1) > layer : !bits.Read())
            {
                continue;
            }

            Subband subband = _layout.Blocks[block].Band;
            if (isNew)
            {
                int bandPlanes = _quantisation.PlanesIn(subband);
                state.Planes = bandPlanes - _trees[band].EmptyPlanes.Read(bits, leaf, bandPlanes);
            }

            bool isTooDeep = state.Planes - subband.Style.RegionShift > Quantisation.MaxPlanes;
            if (isTooDeep || !TryReadLengths(bits, block, ReadPassCount(bits), subband.Style.Modes, chunks))
            {
                return false;
            }
        }

        return true;
    }

    // B.10.7. Each codeword segment that the passes touch has a length.
    private bool TryReadLengths(HeaderBitReader bits, int block, int passes, BlockModes modes, List<Chunk> chunks)
    {
        ref BlockState state = ref StateOf(block);
        while (bits.Read())
        {
            state.ExtraLengthBits++;
        }

        int end = state.Passes + passes;
        while (state.Passes < end)
        {
            int passesInChunk = Math.Min(end, Segments.EndOf(state.Passes, modes)) - state.Passes;
            int lengthBits = 3 + state.ExtraLengthBits + BitOperations.Log2((uint)passesInChunk);
            if (lengthBits > MaxLengthBits || end > CodingPass.CountFor(state.Planes))
            {
                return false;
            }

            chunks.Add(new Chunk(block, state.Passes, passesInChunk, 0, bits.Read(lengthBits)));
            state.Passes += passesInChunk;
        }

        return true;
    }

    private struct BlockState
    {
        public int Planes;
        public int Passes;
        public int ExtraLengthBits;
    }
}
