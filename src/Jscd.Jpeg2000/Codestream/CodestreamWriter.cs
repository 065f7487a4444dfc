using System.Numerics;
using Jscd.Jpeg2000.Coding;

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
    private const int FirstLengthBits = 3;
    private const int EndMarkerBytes = 2;

    private readonly TileLayout _layout;
    private readonly Quantisation _quantisation;
    private readonly CodedBlock[] _blocks;
    private readonly (int Precinct, int Layer)[] _packets;
    private readonly (TagTree Inclusion, TagTree EmptyPlanes)[][] _trees;
    private readonly int[] _noPasses;
    private readonly int[] _lengthBits;
    private readonly int[] _bytesSent;
    private readonly List<byte> _output = [];
    private readonly HeaderBitWriter _bits;
    private readonly int _mainHeaderBytes;
    private int[] _allPasses = [];

    public CodestreamWriter(TileLayout layout, Quantisation quantisation, CodedBlock[] blocks)
    {
        (_layout, _quantisation, _blocks) = (layout, quantisation, blocks);
        _packets = [.. layout.Packets()];
        _trees = [.. layout.Precincts.Select(precinct => precinct.Grids.Select(grid => (new TagTree(grid), new TagTree(grid))).ToArray())];
        (_noPasses, _lengthBits, _bytesSent) = (new int[blocks.Length], new int[blocks.Length], new int[blocks.Length]);
        _bits = new HeaderBitWriter(_output);
        MainHeaderWriter.Write(_output, layout.Grid, layout.Style, quantisation, 0);
        _mainHeaderBytes = _output.Count;
    }

    /// <summary>The exact size that <see cref="Write"/> would give.</summary>
    public CodestreamSize Measure(int[][] passesThrough)
    {
        WritePackets(passesThrough, withBodies: false);
        return new CodestreamSize(_mainHeaderBytes + _output.Count + EndMarkerBytes, _bytesSent.Sum());
    }

    public byte[] Write(int[][] passesThrough)
    {
        WritePackets(passesThrough, withBodies: true);
        var codestream = new List<byte>(_mainHeaderBytes + _output.Count + EndMarkerBytes);
        MainHeaderWriter.Write(codestream, _layout.Grid, _layout.Style, _quantisation, _output.Count);
        codestream.AddRange(_output);
        codestream.AddMarker(Marker.EndOfCodestream);
        return [.. codestream];
    }

    private void WritePackets(int[][] passesThrough, bool withBodies)
    {
        Reset(passesThrough);
        for (int packet = 0; packet < _packets.Length; packet++)
        {
            (int precinct, int layer) = _packets[packet];
            int[] before = layer == 0 ? _noPasses : passesThrough[layer - 1],
                after = passesThrough[layer];
            if (_layout.Style.HasStartOfPacketMarkers)
            {
                _output.AddSegment(Marker.StartOfPacket, MainHeaderWriter.UInt16(packet));
            }

            BlockGrid[] grids = _layout.Precincts[precinct].Grids;
            Range blocks = grids[0].FirstBlock..(grids[^1].FirstBlock + grids[^1].Count);
            bool hasPasses = !before.AsSpan(blocks).SequenceEqual(after.AsSpan(blocks));
            _bits.Write(hasPasses);
            for (int band = 0; hasPasses && band < grids.Length; band++)
            {
                WriteBandHeader(grids[band], _trees[precinct][band], layer, before, after);
            }

            _bits.EndHeader();
            if (_layout.Style.HasEndOfHeaderMarkers)
            {
                _output.AddMarker(Marker.EndOfPacketHeader);
            }

            for (int block = blocks.Start.Value; hasPasses && block < blocks.End.Value; block++)
            {
                WriteBody(block, before[block], after[block], withBodies);
            }
        }
    }

    private void WriteBody(int block, int before, int after, bool withBytes)
    {
        int start = _bytesSent[block];
        if (_blocks[block].Codeword is { } codeword)
        {
            _bytesSent[block] = codeword.LengthFor(after, _allPasses[block]);
            if (withBytes && after > before)
            {
                codeword.CopyTo(_output, start, _bytesSent[block], _allPasses[block]);
            }

            return;
        }

        foreach (CodedPass pass in _blocks[block].Passes[before..after])
        {
            _bytesSent[block] += pass.Length;
        }

        if (withBytes)
        {
            _output.AddRange(_blocks[block].Bytes[start.._bytesSent[block]]);
        }
    }

    private void Reset(int[][] passesThrough)
    {
        _output.Clear();
        _allPasses = passesThrough[^1];
        Array.Clear(_bytesSent);
        Array.Fill(_lengthBits, FirstLengthBits);
        for (int precinct = 0; precinct < _trees.Length; precinct++)
        {
            for (int band = 0; band < _trees[precinct].Length; band++)
            {
                BlockGrid grid = _layout.Precincts[precinct].Grids[band];
                (TagTree inclusion, TagTree emptyPlanes) = _trees[precinct][band];
                inclusion.Clear();
                emptyPlanes.Clear();
                int bandPlanes = grid.Count == 0 ? 0 : _quantisation.PlanesIn(_layout.Blocks[grid.FirstBlock].Band);
                for (int leaf = 0, block = grid.FirstBlock; leaf < grid.Count; leaf++, block++)
                {
                    int firstLayer = 0;
                    while (firstLayer < passesThrough.Length && passesThrough[firstLayer][block] == 0)
                    {
                        firstLayer++;
                    }

                    inclusion.Set(leaf, firstLayer);
                    emptyPlanes.Set(leaf, bandPlanes - _blocks[block].Planes);
                }
            }
        }
    }

    private void WriteBandHeader(BlockGrid grid, (TagTree Inclusion, TagTree EmptyPlanes) trees, int layer, int[] before, int[] after)
    {
        for (int leaf = 0, block = grid.FirstBlock; leaf < grid.Count; leaf++, block++)
        {
            ReadOnlySpan<CodedPass> passes = _blocks[block].Passes[before[block]..after[block]];
            if (before[block] > 0)
            {
                _bits.Write(!passes.IsEmpty);
            }
            else
            {
                trees.Inclusion.Write(_bits, leaf, layer + 1);
            }

            if (!passes.IsEmpty)
            {
                // Writes nothing once the value is known, after the block's first layer.
                trees.EmptyPlanes.Write(_bits, leaf, int.MaxValue);
                WritePassCount(passes.Length);
                if (_blocks[block].Codeword is { } codeword)
                {
                    int length = codeword.LengthFor(after[block], _allPasses[block]) - _bytesSent[block];
                    WriteLengths([new CodedPass(length, 0)], int.Log2(passes.Length), ref _lengthBits[block]);
                }
                else
                {
                    WriteLengths(passes, 0, ref _lengthBits[block]);
                }
            }
        }
    }

    // Table B.4.
    private void WritePassCount(int passes)
    {
        (int code, int bits) = passes switch
        {
            1 => (0, 1),
            2 => (0b10, 2),
            <= 5 => (0b11_00 | (passes - 3), 4),
            <= 36 => (0b1111_00000 | (passes - 6), 9),
            _ => (0b1_1111_1111_0000000 | (passes - 37), 16),
        };
        _bits.Write(code, bits);
    }

    // B.10.7. With RESTART each pass has a length of its own. Without, they share one, which has more bits the more they are.
    private void WriteLengths(ReadOnlySpan<CodedPass> passes, int sharedBits, ref int lengthBits)
    {
        foreach (CodedPass pass in passes)
        {
            for (; BitOperations.Log2((uint)pass.Length) >= lengthBits + sharedBits; lengthBits++)
            {
                _bits.Write(true);
            }
        }

        _bits.Write(false);
        foreach (CodedPass pass in passes)
        {
            _bits.Write(pass.Length, lengthBits + sharedBits);
        }
    }
}
