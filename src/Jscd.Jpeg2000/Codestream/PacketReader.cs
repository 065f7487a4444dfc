using System.Numerics;
using Jscd.Jpeg2000.Coding;

namespace Jscd.Jpeg2000.Codestream;

/// <summary>A run of one block's bytes in one packet. With RESTART it is exactly one coding pass.</summary>
internal readonly record struct Chunk(int Block, int FirstPass, int Passes, int Offset, int Length);

/// <summary>Reads packet headers (B.10), to learn where each block's bytes lie.</summary>
internal sealed class PacketReader
{
    private const int StartOfPacketBytes = 6;
    private const int MaxLengthBits = 30;

    private readonly TileLayout _layout;
    private readonly Quantisation _quantisation;
    private readonly HeaderBitReader _bits;
    private readonly int _bodyLength;
    private readonly bool _bodiesAreInline;
    private readonly Dictionary<int, (TagTree Inclusion, TagTree EmptyPlanes)> _trees = [];
    private readonly int[] _passesRead;
    private readonly int[] _extraLengthBits;
    private readonly List<Chunk> _packet = [];
    private int _bodyPosition;

    /// <param name="layout">The tile's geometry.</param>
    /// <param name="header">The main header.</param>
    /// <param name="bytes">The codestream, or its headers alone.</param>
    /// <param name="separateBodyLength">The length of the pass data, when that is kept apart from the headers.</param>
    public PacketReader(TileLayout layout, MainHeader header, ReadOnlyMemory<byte> bytes, int? separateBodyLength)
    {
        (_layout, _quantisation) = (layout, header.Quantisation);
        bytes = bytes[..(int)Math.Min(bytes.Length, header.PacketsEnd)];
        _bits = new HeaderBitReader(bytes) { Position = header.PacketsStart };
        (_bodiesAreInline, _bodyLength) = (separateBodyLength is null, separateBodyLength ?? bytes.Length);
        (Planes, _passesRead, _extraLengthBits) = (
            new int[layout.Blocks.Count],
            new int[layout.Blocks.Count],
            new int[layout.Blocks.Count]
        );
    }

    /// <summary>The chunks whose bytes are all there, in the order of the stream.</summary>
    public List<Chunk> Chunks { get; } = [];

    /// <summary>The coded bit-planes of each block.</summary>
    public int[] Planes { get; }

    /// <returns>False if the stream ends early, or a packet header makes no sense. What came before is kept.</returns>
    public bool TryReadAll()
    {
        foreach ((int precinct, int layer) in _layout.Packets())
        {
            if (!TryReadHeader(_layout.Precincts[precinct], layer) || !TryPlaceBody())
            {
                return false;
            }
        }

        return true;
    }

    private bool TryReadHeader(Precinct precinct, int layer)
    {
        _packet.Clear();
        if (_layout.Style.HasStartOfPacketMarkers && _bits.IsAt(Marker.StartOfPacket))
        {
            _bits.Position += StartOfPacketBytes;
        }

        if (_bits.IsAt(Marker.EndOfCodestream) || (_bits.Read() && !precinct.Grids.All(grid => TryReadBand(grid, layer))))
        {
            return false;
        }

        _bits.EndHeader();
        if (_layout.Style.HasEndOfHeaderMarkers)
        {
            if (!_bits.IsAt(Marker.EndOfPacketHeader))
            {
                return false;
            }

            _bits.Position += 2;
        }

        return !_bits.IsOverrun;
    }

    private bool TryReadBand(BlockGrid grid, int layer)
    {
        if (grid.Count == 0)
        {
            return true;
        }

        if (!_trees.TryGetValue(grid.FirstBlock, out (TagTree Inclusion, TagTree EmptyPlanes) trees))
        {
            _trees[grid.FirstBlock] = trees = (new TagTree(grid), new TagTree(grid));
        }

        for (int leaf = 0, block = grid.FirstBlock; leaf < grid.Count; leaf++, block++)
        {
            bool isNew = _passesRead[block] == 0;
            if (isNew ? trees.Inclusion.Read(_bits, leaf, layer + 1) > layer : !_bits.Read())
            {
                continue;
            }

            if (isNew)
            {
                int bandPlanes = _quantisation.PlanesIn(_layout.Blocks[block].Band);
                Planes[block] = bandPlanes - trees.EmptyPlanes.Read(_bits, leaf, bandPlanes);
            }

            if (Planes[block] > Quantisation.MaxPlanes || !TryReadLengths(block, ReadPassCount()))
            {
                return false;
            }
        }

        return true;
    }

    // Table B.4.
    private int ReadPassCount()
    {
        int passes = 1;
        foreach (int bits in (ReadOnlySpan<int>)[1, 1, 2, 5])
        {
            int field = _bits.Read(bits);
            passes += field;
            if (field != (1 << bits) - 1)
            {
                return passes;
            }
        }

        return passes + _bits.Read(7);
    }

    // B.10.7.
    private bool TryReadLengths(int block, int passes)
    {
        while (_bits.Read())
        {
            _extraLengthBits[block]++;
        }

        int passesInChunk = _layout.Style.RestartsEachPass ? 1 : passes;
        int lengthBits = 3 + _extraLengthBits[block] + BitOperations.Log2((uint)passesInChunk);
        int end = _passesRead[block] + passes;
        if (lengthBits > MaxLengthBits || end > CodingPass.CountFor(Planes[block]))
        {
            return false;
        }

        for (; _passesRead[block] < end; _passesRead[block] += passesInChunk)
        {
            _packet.Add(new Chunk(block, _passesRead[block], passesInChunk, 0, _bits.Read(lengthBits)));
        }

        return true;
    }

    private bool TryPlaceBody()
    {
        _bodyPosition = _bodiesAreInline ? _bits.Position : _bodyPosition;
        foreach (Chunk chunk in _packet)
        {
            if (chunk.Length > _bodyLength - _bodyPosition)
            {
                return false;
            }

            Chunks.Add(chunk with { Offset = _bodyPosition });
            _bodyPosition += chunk.Length;
        }

        _bits.Position = _bodiesAreInline ? _bodyPosition : _bits.Position;
        return true;
    }
}
