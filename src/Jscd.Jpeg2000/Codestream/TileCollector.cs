using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Jscd.Core;

namespace Jscd.Jpeg2000.Codestream;

/// <summary>One tile, gathered from its parts.</summary>
internal sealed class CodedTile(ImageGrid grid)
{
    public HeaderSettings Settings { get; } = new(grid);

    /// <summary>What follows each part's header.</summary>
    public List<ReadOnlyMemory<byte>> Bodies { get; } = [];

    /// <summary>Its share of the packet headers that the main header holds, if it holds them.</summary>
    public List<byte>? HeadersFromMain { get; set; }

    /// <summary>For each body, which of its bytes are lost. Empty if the codestream has no holes.</summary>
    public List<ReadOnlyMemory<bool>> Holes { get; } = [];

    public static ReadOnlyMemory<T> Join<T>(List<ReadOnlyMemory<T>> parts)
    {
        if (parts is [var only])
        {
            return only;
        }

        var joined = new T[parts.Sum(part => part.Length)];
        int start = 0;
        foreach (ReadOnlyMemory<T> part in parts)
        {
            part.CopyTo(joined.AsMemory(start));
            start += part.Length;
        }

        return joined;
    }
}

/// <summary>Sorts a codestream's tile-parts by tile (A.3). After a part that is damaged, it goes on at the next SOT marker.</summary>
internal sealed class TileCollector
{
    private readonly ReadOnlyMemory<byte> _codestream;
    private readonly ReadOnlyMemory<bool> _isLost;
    private readonly Limits _limits;
    private int _packedPosition;

    public TileCollector(ReadOnlyMemory<byte> codestream, Limits limits, ReadOnlyMemory<bool> isLost = default)
    {
        _limits = limits;
        _isLost = isLost;
        var reader = new ByteReader(_codestream = codestream);
        Main = HeaderSettings.ReadMain(reader);
        for (int start = reader.Position - sizeof(Marker); start < codestream.Length;)
        {
            start = Collect(start);
        }
    }

    public HeaderSettings Main { get; }

    /// <summary>Those that have a first part.</summary>
    public SortedDictionary<int, CodedTile> Tiles { get; } = [];

    /// <summary>What was wrong with the first part that could not be used.</summary>
    public InvalidInputException? FirstFault { get; private set; }

    // Returns where the next part starts.
    private int Collect(int start)
    {
        var reader = new ByteReader(_codestream) { Position = start + sizeof(Marker) };
        ReadOnlySpan<byte> packedHeaders = NextPackedHeaders();
        try
        {
            var part = TilePart.Read(reader);
            CodedTile tile = Tiles.GetValueOrDefault(part.Tile) ?? new CodedTile(Main.Grid);

            // Packets tell neither their place nor their length, so none can be read after a part that is missing.
            Refusal.DamagedIf(part.Tile >= Main.Grid.Tiles || part.Number != tile.Bodies.Count % 256, "a tile-part is out of place");

            // Some encoders end an empty part without its SOD marker.
            if (part.End != reader.Position)
            {
                tile.Settings.ReadThrough(reader, Marker.StartOfData);
            }

            Refusal.DamagedIf(_isLost.Touch(start, reader.Position), "a tile-part's header is lost");
            int end = EndOf(part, reader.Position);
            tile.Bodies.Add(_codestream[reader.Position..end]);
            tile.Holes.Add(_isLost.IsEmpty ? default : _isLost[reader.Position..end]);
            if (Main.PackedHeaders is not null)
            {
                (tile.HeadersFromMain ??= []).AddRange(packedHeaders);
            }

            Tiles[part.Tile] = tile;

            // The main header's runs of packet headers cannot be dealt out past parts that nobody can count.
            return IsEndAt(end) || (Main.PackedHeaders is not null && _isLost.Touch(end, end + 1)) ? _codestream.Length : NextPart(end);
        }
        catch (InvalidInputException fault)
        {
            FirstFault ??= fault;
            _limits.CountFault();
            return NextPart(start + 1);
        }
    }

    // The stated length is believed only if a marker follows it, or a hole that may hide one.
    private int EndOf(TilePart part, int bodyStart)
    {
        bool isInRange = part.End >= bodyStart && part.End <= _codestream.Length;
        int stated = isInRange ? (int)part.End : 0;
        if (
            isInRange
            && (
                IsEndAt(stated)
                || _codestream.Span[stated..].StartsWith(TilePart.Signature)
                || _isLost.Touch(stated, stated + TilePart.Signature.Length)
            )
        )
        {
            return stated;
        }

        int end = NextPart(bodyStart);
        return end - sizeof(Marker) >= bodyStart && IsEndAt(end - sizeof(Marker)) ? end - sizeof(Marker) : end;
    }

    private bool IsEndAt(int position) => _codestream.Span[position..] is [0xFF, 0xD9, ..];

    private int NextPart(int from) =>
        _codestream.Span[from..].IndexOf(TilePart.Signature) is >= 0 and int distance ? from + distance : _codestream.Length;

    // A.7.4. The main header holds a run for each tile-part in turn, each after its length.
    private ReadOnlySpan<byte> NextPackedHeaders()
    {
        ReadOnlySpan<byte> rest = CollectionsMarshal.AsSpan(Main.PackedHeaders)[_packedPosition..];
        if (rest.Length < sizeof(uint))
        {
            return [];
        }

        int length = (int)Math.Min(BinaryPrimitives.ReadUInt32BigEndian(rest), rest.Length - sizeof(uint));
        _packedPosition += sizeof(uint) + length;
        return rest.Slice(sizeof(uint), length);
    }
}
