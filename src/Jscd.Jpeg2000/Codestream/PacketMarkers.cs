using System.Buffers.Binary;

namespace Jscd.Jpeg2000.Codestream;

/// <summary>The SOP markers in a tile's data (A.8.1). They show when a packet header has misled the reader, and where to go on.</summary>
internal sealed class PacketMarkers
{
    public const int Bytes = 6;

    private readonly List<(int Position, ushort Number)> _all = [];
    private readonly Dictionary<ushort, Queue<int>> _byNumber = [];
    private int _next;

    public PacketMarkers(ReadOnlySpan<byte> data, ReadOnlyMemory<bool> isLost)
    {
        for (int from = 0; data[from..].IndexOf(Signature) is >= 0 and int distance && from + distance + Bytes <= data.Length;)
        {
            int position = from + distance;
            from = position + Bytes;
            if (isLost.Touch(position, from))
            {
                continue;
            }

            ushort number = BinaryPrimitives.ReadUInt16BigEndian(data[(position + Signature.Length)..]);
            _all.Add((position, number));
            _byNumber.TryAdd(number, []);
            _byNumber[number].Enqueue(position);
        }
    }

    /// <summary>The marker and its length, which coded data cannot hold.</summary>
    public static ReadOnlySpan<byte> Signature => [0xFF, 0x91, 0, 4];

    /// <summary>Whether a packet can lie where its header says. Any packet may lack a marker. Ask in the order of the stream.</summary>
    public bool Allow(int packet, int start, long end)
    {
        while (_next < _all.Count && _all[_next].Position <= start)
        {
            _next++;
        }

        return _next == _all.Count
            || _all[_next].Position == end
            || (_all[_next].Position > end && _all[_next].Number != (ushort)(packet + 1));
    }

    /// <summary>Where a packet starts, if it has a marker after an offset.</summary>
    public int? Find(int packet, int after)
    {
        Queue<int>? positions = _byNumber.GetValueOrDefault((ushort)packet);
        while (positions is not null && positions.TryDequeue(out int position))
        {
            if (position > after)
            {
                return position;
            }
        }

        return null;
    }
}
