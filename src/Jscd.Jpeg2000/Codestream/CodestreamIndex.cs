namespace Jscd.Jpeg2000.Codestream;

/// <summary>All that the headers say of one tile: its parameters, its geometry, and where each coding pass lies.</summary>
internal sealed class CodestreamIndex
{
    private readonly Chunk[] _chunksByBlock;
    private readonly int[] _firstChunk;
    private readonly int[] _planes;

    public CodestreamIndex(TileLayout layout, Quantisation[] quantisations, PacketSource source)
    {
        (Layout, Quantisations) = (layout, quantisations);
        var packets = new PacketReader(layout, quantisations, source);
        IsTruncated = !packets.TryReadAll();
        IsPrecinctCut = packets.IsPrecinctCut;
        Chunks = packets.Chunks.ToArray();
        (PacketEnds, CutChunk, _planes) = (packets.PacketEnds, packets.CutChunk, packets.Planes);
        _firstChunk = new int[_planes.Length + 1];
        (bool isByBlock, int latestBlock) = (true, 0);
        foreach (Chunk chunk in Chunks)
        {
            _firstChunk[chunk.Block + 1]++;
            isByBlock &= chunk.Block >= latestBlock;
            latestBlock = chunk.Block;
        }

        for (int block = 0; block < _planes.Length; block++)
        {
            _firstChunk[block + 1] += _firstChunk[block];
        }

        _chunksByBlock = isByBlock ? Chunks : SortedByBlock();
    }

    public TileLayout Layout { get; }

    public CodingStyle Style => Layout.Style;

    /// <summary>One for each component.</summary>
    public Quantisation[] Quantisations { get; }

    /// <summary>In the order of the stream.</summary>
    public Chunk[] Chunks { get; }

    /// <summary>What there is of the chunk in which the bytes ran out. It is not among <see cref="Chunks"/>.</summary>
    public Chunk? CutChunk { get; }

    /// <summary>For each whole packet, where its header ends and where its body does.</summary>
    public IReadOnlyList<(int Header, int Body)> PacketEnds { get; }

    /// <summary>Whether packets are missing, because the stream ends early or a packet header is damaged.</summary>
    public bool IsTruncated { get; }

    /// <inheritdoc cref="PacketReader.IsPrecinctCut"/>
    public bool[]? IsPrecinctCut { get; }

    /// <summary>For a codestream that a link can carry. Offsets are into the codestream.</summary>
    public static CodestreamIndex OfCodestream(ReadOnlyMemory<byte> codestream) => OfOnlyTile(codestream, null);

    /// <summary>Offsets are into the pass data of a <see cref="SplitCodestream"/>.</summary>
    public static CodestreamIndex OfHeaders(ReadOnlyMemory<byte> headers, int passDataLength) => OfOnlyTile(headers, passDataLength);

    public ReadOnlySpan<Chunk> ChunksOf(int block) => _chunksByBlock.AsSpan(_firstChunk[block].._firstChunk[block + 1]);

    /// <summary>The chunk that holds a byte.</summary>
    public Chunk ChunkAt(int offset)
    {
        // Empty chunks share their offset with the next, so this looks for the last that starts in time.
        int found = 0;
        for (int step = 1 << int.Log2(Chunks.Length); step > 0; step /= 2)
        {
            found += found + step < Chunks.Length && Chunks[found + step].Offset <= offset ? step : 0;
        }

        return Chunks[found];
    }

    public int PassesOf(int block) => ChunksOf(block) is [.., var last] ? last.FirstPass + last.Passes : 0;

    public int PlanesOf(int block) => _planes[block];

    private Chunk[] SortedByBlock()
    {
        var sorted = new Chunk[Chunks.Length];
        int[] next = [.. _firstChunk];
        foreach (Chunk chunk in Chunks)
        {
            sorted[next[chunk.Block]++] = chunk;
        }

        return sorted;
    }

    private static CodestreamIndex OfOnlyTile(ReadOnlyMemory<byte> bytes, int? separateBodyLength)
    {
        MainHeader header = MainHeaderReader.Read(bytes);
        var source = new PacketSource(bytes[..(int)Math.Min(bytes.Length, header.PacketsEnd)], header.PacketsStart, separateBodyLength);
        return new CodestreamIndex(header.LayOut(), header.Quantisations, source);
    }
}
