using System.Runtime.InteropServices;

namespace Jscd.Jpeg2000.Codestream;

/// <summary>A run of one block's bytes in one packet, within one codeword segment. With RESTART it is exactly one coding pass.</summary>
internal readonly record struct Chunk(int Block, int FirstPass, int Passes, int Offset, int Length)
{
    public int End => Offset + Length;
}

/// <summary>Where a tile's packets are to be read from.</summary>
/// <param name="Headers">Holds the packet headers, and each packet's body after its header unless the bodies are apart.</param>
/// <param name="Start">The offset of the first packet header.</param>
/// <param name="SeparateBodyLength">The length of all the bodies, when they are apart.</param>
/// <param name="Data">The bytes that hold the bodies. A link gives none, since they are not known yet, or not to be trusted.</param>
internal sealed record PacketSource(ReadOnlyMemory<byte> Headers, int Start, int? SeparateBodyLength, ReadOnlyMemory<byte> Data = default)
{
    /// <summary>Which bytes of the data are known to be lost. A packet header that has one cannot be read.</summary>
    public ReadOnlyMemory<bool> IsLost { get; init; }
}

/// <summary>Goes through a tile's packets, to learn where each block's bytes lie.</summary>
internal sealed class PacketReader
{
    // A frame's headers are read several times on its way, and these would otherwise be most of its garbage.
    [ThreadStatic]
    private static List<Chunk>? t_packet;

    [ThreadStatic]
    private static List<Chunk>? t_chunks;

    private readonly TileLayout _layout;
    private readonly Quantisation[] _quantisations;
    private readonly HeaderBitReader _bits;
    private readonly ReadOnlyMemory<byte> _data;
    private readonly ReadOnlyMemory<bool> _isLost;
    private readonly PacketMarkers? _markers;
    private readonly PrecinctReader?[] _readers;
    private readonly int _bodyLength;
    private readonly bool _bodiesAreInline;
    private readonly List<Chunk> _packet = Emptied(ref t_packet);
    private readonly List<Chunk> _chunks = Emptied(ref t_chunks);
    private int _bodyPosition;

    public PacketReader(TileLayout layout, Quantisation[] quantisations, PacketSource source)
    {
        (_layout, _quantisations, _data) = (layout, quantisations, source.Data);
        _bits = new HeaderBitReader(source.Headers) { Position = source.Start };
        (_bodiesAreInline, _bodyLength) = (source.SeparateBodyLength is null, source.SeparateBodyLength ?? source.Headers.Length);
        _markers =
            _bodiesAreInline && layout.Style.HasStartOfPacketMarkers && !_data.IsEmpty
                ? new PacketMarkers(_data.Span, source.IsLost)
                : null;
        _isLost = _bodiesAreInline ? source.IsLost : default;
        _readers = new PrecinctReader?[layout.Precincts.Count];
        Planes = new int[layout.Blocks.Count];
    }

    /// <summary>The chunks whose bytes are all there, in the order of the stream. This thread's next reader overwrites them.</summary>
    public ReadOnlySpan<Chunk> Chunks => CollectionsMarshal.AsSpan(_chunks);

    /// <summary>What there is of the chunk in which the bytes ran out.</summary>
    public Chunk? CutChunk { get; private set; }

    /// <summary>For each whole packet, where its header ends and where its body does.</summary>
    public List<(int Header, int Body)> PacketEnds { get; } = [];

    /// <summary>For each precinct, whether a packet of it could not be read. Null if all were.</summary>
    public bool[]? IsPrecinctCut { get; private set; }

    /// <summary>The coded bit-planes of each block.</summary>
    public int[] Planes { get; }

    /// <returns>False if the stream ends early, or a packet header makes no sense. What can still be placed is kept.</returns>
    public bool TryReadAll()
    {
        // Each header builds on its precinct's earlier ones, so a precinct that loses a packet loses all that follow.
        (int packet, int start, bool isInStep) = (-1, 0, true);
        foreach ((int precinct, int layer) in _layout.Packets())
        {
            packet++;
            int? position =
                IsPrecinctCut?[precinct] == true ? null
                : isInStep ? _bits.Position
                : _markers!.Find(packet, start);
            start = position ?? start;
            isInStep = position is not null && TryRead(packet, precinct, layer, start);
            if (!isInStep)
            {
                (IsPrecinctCut ??= new bool[_readers.Length])[precinct] = true;
                if (_markers is null || CutChunk is not null)
                {
                    CutFrom(packet);
                    return false;
                }
            }
        }

        return IsPrecinctCut is null;
    }

    private static List<Chunk> Emptied(ref List<Chunk>? list)
    {
        (list ??= []).Clear();
        return list;
    }

    private void CutFrom(int packet)
    {
        foreach ((int precinct, _) in _layout.Packets().Skip(packet))
        {
            IsPrecinctCut![precinct] = true;
        }
    }

    private bool TryRead(int packet, int precinct, int layer, int start)
    {
        PrecinctReader reader = _readers[precinct] ??= new(_layout, _quantisations[_layout.Precincts[precinct].Component], precinct);
        _bits.EndHeader();
        _bits.Position = start;
        return reader.TryReadHeader(_bits, layer, _packet)
            && !_isLost.Touch(start, _bits.Position)
            && _markers?.Allow(packet, start, _bits.Position + _packet.Sum(chunk => (long)chunk.Length)) != false
            && TryPlaceBody(reader);
    }

    private bool TryPlaceBody(PrecinctReader reader)
    {
        int headerEnd = _bits.Position;
        if (_bodiesAreInline)
        {
            _bodyPosition = headerEnd;
        }
        else if (_data.Length - _bodyPosition >= PacketMarkers.Bytes && _data.Span[_bodyPosition..].StartsWith(PacketMarkers.Signature))
        {
            // Packed headers leave their SOP markers with the bodies.
            _bodyPosition += PacketMarkers.Bytes;
        }

        foreach (Chunk chunk in _packet)
        {
            Planes[chunk.Block] = reader.PlanesOf(chunk.Block);
            if (chunk.Length > _bodyLength - _bodyPosition)
            {
                CutChunk = chunk with { Offset = _bodyPosition, Length = _bodyLength - _bodyPosition };
                return false;
            }

            _chunks.Add(chunk with { Offset = _bodyPosition });
            _bodyPosition += chunk.Length;
        }

        PacketEnds.Add((headerEnd, _bodyPosition));
        _bits.Position = _bodiesAreInline ? _bodyPosition : headerEnd;
        return true;
    }
}
