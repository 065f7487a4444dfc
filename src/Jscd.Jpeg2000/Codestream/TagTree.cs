namespace Jscd.Jpeg2000.Codestream;

/// <summary>Codes a grid of numbers through a quadtree of their minimums (B.10.2).</summary>
internal sealed class TagTree
{
    private const int Unknown = int.MaxValue;

    private readonly Node[] _nodes;

    public TagTree(BlockGrid grid)
    {
        List<Node> nodes = [];
        for (int columns = grid.Columns, rows = grid.Rows; columns * rows > 0; (columns, rows) = ((columns + 1) / 2, (rows + 1) / 2))
        {
            bool isRoot = columns * rows == 1;
            int firstParent = nodes.Count + (columns * rows);
            for (int i = 0; i < columns * rows; i++)
            {
                int parent = isRoot ? -1 : firstParent + (i / columns / 2 * ((columns + 1) / 2)) + (i % columns / 2);
                nodes.Add(new Node { Parent = parent, Value = Unknown });
            }

            if (isRoot)
            {
                break;
            }
        }

        _nodes = [.. nodes];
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
    public void Write(HeaderBitWriter bits, int index, int threshold)
    {
        ref Node node = ref _nodes[index];
        if (node.Parent >= 0 && !node.IsSettled)
        {
            Write(bits, node.Parent, threshold);
            node.Floor = Math.Max(node.Floor, _nodes[node.Parent].Floor);
        }

        while (!node.IsSettled && node.Floor < threshold)
        {
            node.IsSettled = node.Floor == node.Value;
            bits.Write(node.IsSettled);
            node.Floor += node.IsSettled ? 0 : 1;
        }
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
