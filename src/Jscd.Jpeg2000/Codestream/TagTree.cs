namespace Jscd.Jpeg2000.Codestream;

/// <summary>Codes a grid of numbers through a quadtree of their minimums (B.10.2).</summary>
internal sealed class TagTree
{
    private const int Unknown = int.MaxValue;
    private const int MostZeros = 31;

    private readonly Node[] _nodes;

    public TagTree(BlockGrid grid)
    {
        int count = grid.Count;
        for ((int columns, int rows) = (grid.Columns, grid.Rows); columns * rows > 1; count += columns * rows)
        {
            (columns, rows) = ((columns + 1) / 2, (rows + 1) / 2);
        }

        _nodes = new Node[count];
        for (int columns = grid.Columns, rows = grid.Rows, next = 0; next < count; (columns, rows) = ((columns + 1) / 2, (rows + 1) / 2))
        {
            for (int row = 0, firstParent = next + (columns * rows); row < rows; row++)
            {
                for (int column = 0; column < columns; column++)
                {
                    int parent = firstParent == count ? -1 : firstParent + (row / 2 * ((columns + 1) / 2)) + (column / 2);
                    _nodes[next++] = new Node { Parent = parent, Value = Unknown };
                }
            }
        }
    }

    public void Clear()
    {
        foreach (ref Node node in _nodes.AsSpan())
        {
            node = new Node { Parent = node.Parent, Value = Unknown };
        }
    }

    public void Set(int leaf, int value)
    {
        for (int index = leaf; index >= 0 && _nodes[index].Value > value; index = _nodes[index].Parent)
        {
            _nodes[index].Value = value;
        }
    }

    /// <summary>Writes the bits that tell a node's value, or else that it is not below the threshold.</summary>
    public void Write(BitString bits, int index, int threshold)
    {
        ref Node node = ref _nodes[index];
        if (node.IsSettled)
        {
            return;
        }

        if (node.Parent >= 0)
        {
            Write(bits, node.Parent, threshold);
            node.Floor = Math.Max(node.Floor, _nodes[node.Parent].Floor);
        }

        // A zero for each step up, and a one on reaching the value.
        int zeros = Math.Max(0, Math.Min(node.Value, threshold) - node.Floor);
        node.Floor += zeros;
        node.IsSettled = node.Value < threshold;
        for (; zeros > MostZeros; zeros -= MostZeros)
        {
            bits.Add(0, MostZeros);
        }

        int one = node.IsSettled ? 1 : 0;
        bits.Add(one, zeros + one);
    }

    /// <summary>A node's value if that is below the threshold, or else the threshold.</summary>
    public int Read(HeaderBitReader bits, int index, int threshold)
    {
        ref Node node = ref _nodes[index];
        if (node.Parent >= 0 && !node.IsSettled && node.Floor < threshold)
        {
            node.Floor = Math.Max(node.Floor, Read(bits, node.Parent, threshold));
        }

        while (!node.IsSettled && node.Floor < threshold)
        {
            node.IsSettled = bits.Read();
            node.Floor += node.IsSettled ? 0 : 1;
        }

        return Math.Min(node.Floor, threshold);
    }

    private struct Node
    {
        public int Parent;
        public int Value;
        public int Floor;
        public bool IsSettled;
    }
}
