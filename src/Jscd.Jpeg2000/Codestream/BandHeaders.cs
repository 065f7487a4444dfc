using System.Numerics;
using Jscd.Jpeg2000.Encoders;

namespace Jscd.Jpeg2000.Codestream;

/// <summary>What each layer's packet header says of one subband's blocks in one precinct (B.10).</summary>
/// <remarks>Rate control tries many choices that differ in a few blocks, so this keeps its bits until its own part changes.</remarks>
internal sealed class BandHeaders
{
    private const int FirstLengthBits = 3;

    private readonly BlockGrid _grid;
    private readonly CodedBlock[] _blocks;
    private readonly int _planes;
    private readonly TagTree _inclusion;
    private readonly TagTree _emptyPlanes;
    private readonly BitString[] _bits;
    private readonly int[][] _passesThrough;
    private readonly (int LengthBits, int Bytes)[] _sent;

    /// <param name="grid">Its blocks.</param>
    /// <param name="blocks">Those of the whole tile.</param>
    /// <param name="planes">The most bit-planes that the subband may have.</param>
    /// <param name="layers">The tile's.</param>
    public BandHeaders(BlockGrid grid, CodedBlock[] blocks, int planes, int layers)
    {
        (_grid, _blocks, _planes) = (grid, blocks, planes);
        (_inclusion, _emptyPlanes, _sent) = (new TagTree(grid), new TagTree(grid), new (int, int)[grid.Count]);
        _bits = [.. Enumerable.Range(0, layers).Select(_ => new BitString())];
        _passesThrough = [.. Enumerable.Range(0, layers).Select(_ => new int[grid.Count])];
    }

    /// <summary>Of the passes that it was last coded for.</summary>
    public int PassBytes { get; private set; }

    public BitString BitsIn(int layer) => _bits[layer];

    /// <summary>Takes its part of a choice, and says whether that is new. At first it has no passes.</summary>
    public bool Choose(int[][] passesThrough)
    {
        bool isNew = false;
        for (int layer = 0; layer < passesThrough.Length; layer++)
        {
            ReadOnlySpan<int> passes = passesThrough[layer].AsSpan(_grid.FirstBlock, _grid.Count);
            isNew |= !passes.SequenceEqual(_passesThrough[layer]);
            passes.CopyTo(_passesThrough[layer]);
        }

        return isNew;
    }

    public bool HasPassesIn(int layer) =>
        layer == 0 ? _passesThrough[0].AsSpan().ContainsAnyExcept(0) : !_passesThrough[layer].SequenceEqual(_passesThrough[layer - 1]);

    /// <param name="isPacketFilled">For each layer. An empty packet says nothing of any block.</param>
    public void Code(bool[] isPacketFilled)
    {
        _inclusion.Clear();
        _emptyPlanes.Clear();
        PassBytes = 0;
        for (int leaf = 0; leaf < _grid.Count; leaf++)
        {
            int firstLayer = 0;
            while (firstLayer < _passesThrough.Length && _passesThrough[firstLayer][leaf] == 0)
            {
                firstLayer++;
            }

            _inclusion.Set(leaf, firstLayer);
            _emptyPlanes.Set(leaf, _planes - _blocks[_grid.FirstBlock + leaf].Planes);
            _sent[leaf] = (FirstLengthBits, 0);
        }

        for (int layer = 0; layer < _bits.Length; layer++)
        {
            _bits[layer].Clear();
            for (int leaf = 0; isPacketFilled[layer] && leaf < _grid.Count; leaf++)
            {
                CodeBlock(_bits[layer], layer, leaf);
            }
        }
    }

    // Table B.4.
    private static (int Code, int Bits) PassCount(int passes) =>
        passes switch
        {
            1 => (0, 1),
            2 => (0b10, 2),
            <= 5 => (0b11_00 | (passes - 3), 4),
            <= 36 => (0b1111_00000 | (passes - 6), 9),
            _ => (0b1_1111_1111_0000000 | (passes - 37), 16),
        };

    private void CodeBlock(BitString bits, int layer, int leaf)
    {
        int before = layer == 0 ? 0 : _passesThrough[layer - 1][leaf];
        int after = _passesThrough[layer][leaf];
        if (before > 0)
        {
            bits.Add(after > before ? 1 : 0, 1);
        }
        else
        {
            _inclusion.Write(bits, leaf, layer + 1);
        }

        if (after == before)
        {
            return;
        }

        // Writes nothing once the value is known, after the block's first layer.
        _emptyPlanes.Write(bits, leaf, int.MaxValue);
        (int code, int codeBits) = PassCount(after - before);
        bits.Add(code, codeBits);
        CodedBlock block = _blocks[_grid.FirstBlock + leaf];
        if (block.Codeword is { } codeword)
        {
            int length = codeword.LengthFor(after, _passesThrough[^1][leaf]) - _sent[leaf].Bytes;
            CodeLengths(bits, leaf, [new CodedPass(length, 0)], int.Log2(after - before));
        }
        else
        {
            CodeLengths(bits, leaf, block.Passes[before..after], 0);
        }
    }

    // B.10.7. With RESTART each pass has a length of its own. Without, they share one, which has more bits the more they are.
    private void CodeLengths(BitString bits, int leaf, ReadOnlySpan<CodedPass> passes, int sharedBits)
    {
        int anyLength = 0;
        int bytes = 0;
        foreach (CodedPass pass in passes)
        {
            anyLength |= pass.Length;
            bytes += pass.Length;
        }

        int growth = Math.Max(0, BitOperations.Log2((uint)anyLength) + 1 - sharedBits - _sent[leaf].LengthBits);
        int lengthBits = (_sent[leaf].LengthBits += growth) + sharedBits;
        _sent[leaf].Bytes += bytes;
        PassBytes += bytes;
        bits.Add((2 << growth) - 2, growth + 1);
        foreach (CodedPass pass in passes)
        {
            bits.Add(pass.Length, lengthBits);
        }
    }
}
