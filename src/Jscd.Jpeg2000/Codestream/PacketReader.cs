namespace Jscd.Jpeg2000.Codestream;

/// <summary>A run of one block's bytes in one packet. With RESTART it is exactly one coding pass.</summary>
internal readonly record struct Chunk(int Block, int FirstPass, int Passes, int Offset, int Length)
{
    public int End => Offset + Length;
}

/// <summary>Goes through a codestream's packets, to learn where each block's bytes lie.</summary>
internal sealed class PacketReader
{
    private readonly TileLayout _layout;
    private readonly Quantisation _quantisation;
    private readonly HeaderBitReader _bits;
    private readonly int _bodyLength;
    private readonly bool _bodiesAreInline;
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
        Planes = new int[layout.Blocks.Count];
    }

    /// <summary>The chunks whose bytes are all there, in the order of the stream.</summary>
    public List<Chunk> Chunks { get; } = [];

    /// <summary>For each whole packet, where its header ends and where its body does.</summary>
    public List<(int Header, int Body)> PacketEnds { get; } = [];

    /// <summary>The coded bit-planes of each block.</summary>
    public int[] Planes { get; }

    /// <returns>False if the stream ends early, or a packet header makes no sense. What came before is kept.</returns>
    public bool TryReadAll()
    {
        var readers = new PrecinctReader?[_layout.Precincts.Count];
        foreach ((int precinct, int layer) in _layout.Packets())
        {
            PrecinctReader reader = readers[precinct] ??= new PrecinctReader(_layout, _quantisation, precinct);
            if (!reader.TryReadHeader(_bits, layer, _packet) || !TryPlaceBody(reader))
            {
                return false;
            }
        }

        return true;
    }

    private bool TryPlaceBody(PrecinctReader reader)
    {
        int headerEnd = _bits.Position;
        _bodyPosition = _bodiesAreInline ? headerEnd : _bodyPosition;
        foreach (Chunk chunk in _packet)
        {
            if (chunk.Length > _bodyLength - _bodyPosition)
            {
                return false;
            }

            Planes[chunk.Block] = reader.PlanesOf(chunk.Block);
            Chunks.Add(chunk with { Offset = _bodyPosition });
            _bodyPosition += chunk.Length;
        }

        PacketEnds.Add((headerEnd, _bodyPosition));
        _bits.Position = _bodiesAreInline ? _bodyPosition : headerEnd;
        return true;
    }
}
