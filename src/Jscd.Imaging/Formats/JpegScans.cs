namespace Jscd.Imaging.Formats;

/// <summary>Steps through the Huffman codes of a sequential JPEG (T.81, F.2.2), to see whether each scan fills its data exactly.</summary>
/// <remarks>A scan that it cannot follow, such as a progressive one, counts as whole.</remarks>
internal sealed class JpegScans
{
    private const byte Dht = 0xC4;
    private const byte Sos = 0xDA;
    private const byte Dri = 0xDD;
    private const int LongestCode = 16;
    private const int AcTable = 0x10;

    // Each is 16 counts of codes by length, and then their symbols.
    private readonly Dictionary<int, byte[]> _tables = [];
    private readonly Dictionary<int, (int Across, int Down)> _sampling = [];
    private int _restartMcus;

    public bool AreWhole(ReadOnlySpan<byte> file, JpegOutline outline)
    {
        foreach (JpegSegment segment in outline.Segments)
        {
            ReadOnlySpan<byte> body = file[segment.Body];
            switch (segment.Marker)
            {
                case 0xC0 or 0xC1:
                    for (int at = 6; at + 2 < body.Length; at += 3)
                    {
                        _sampling[body[at]] = (Math.Max(1, body[at + 1] >> 4), Math.Max(1, body[at + 1] & 15));
                    }

                    break;
                case Dht:
                    ReadTables(body);
                    break;
                case Dri when body is [var high, var low]:
                    _restartMcus = (high << 8) + low;
                    break;
                case Sos when !IsWhole(body.ToArray(), file[segment.Data], outline.Size):
                    return false;
            }
        }

        return true;
    }

    private static bool TrySkipBlock(ref CodedBits bits, byte[] dc, byte[] ac)
    {
        int size = Symbol(ref bits, dc);
        bool isSound = size >= 0 && bits.TrySkip(size);
        for (int place = 1; isSound && place < 64; place++)
        {
            int symbol = Symbol(ref bits, ac);
            if (symbol >= 0 && (symbol & 15) == 0 && symbol != 0xF0)
            {
                break;
            }

            place += symbol >> 4;
            isSound = symbol >= 0 && bits.TrySkip(symbol & 15);
        }

        return isSound;
    }

    // The codes of each length count on from twice the end of those before (F.2.2.3). Negative if there is no such code.
    private static int Symbol(ref CodedBits bits, byte[] table)
    {
        int offset = 0;
        int first = LongestCode;
        for (int length = 0; length < LongestCode && bits.Next() is >= 0 and var bit; length++)
        {
            offset = (2 * offset) + bit;
            if (offset < table[length])
            {
                return table[first + offset];
            }

            offset -= table[length];
            first += table[length];
        }

        return -1;
    }

    private void ReadTables(ReadOnlySpan<byte> body)
    {
        while (
            body.Length > LongestCode
            && 1 + LongestCode + body[1..(1 + LongestCode)].ToArray().Sum(count => count) is var end
            && end <= body.Length
        )
        {
            _tables[body[0]] = body[1..end].ToArray();
            body = body[end..];
        }
    }

    private bool IsWhole(byte[] header, ReadOnlySpan<byte> data, (int Width, int Height) size)
    {
        (int Id, int Dc, int Ac)[] components =
        [
            .. header.Skip(1).SkipLast(3).Chunk(2).Select(pair => (pair[0], pair[^1] >> 4, AcTable + (pair[^1] & 15))),
        ];
        if (
            components is []
            || !components.All(each => _sampling.ContainsKey(each.Id) && _tables.ContainsKey(each.Dc) && _tables.ContainsKey(each.Ac))
        )
        {
            return true;
        }

        // A scan of one component goes block by block (A.2.2).
        (int across, int down) = components is [var only] ? _sampling[only.Id] : (1, 1);
        int Units(int pixels, int own, int most) => ((pixels * own) + (8 * most) - 1) / (8 * most);
        int mcus =
            Units(size.Width, across, _sampling.Values.Max(each => each.Across))
            * Units(size.Height, down, _sampling.Values.Max(each => each.Down));
        (byte[] Dc, byte[] Ac)[] blocks =
        [
            .. components.SelectMany(each =>
                Enumerable.Repeat(
                    (_tables[each.Dc], _tables[each.Ac]),
                    components.Length == 1 ? 1 : _sampling[each.Id].Across * _sampling[each.Id].Down
                )
            ),
        ];
        var bits = new CodedBits(data);
        for (int mcu = 0; mcu < mcus; mcu++)
        {
            if (mcu > 0 && _restartMcus > 0 && mcu % _restartMcus == 0 && !bits.TryRestart(((mcu / _restartMcus) - 1) % 8))
            {
                return false;
            }

            foreach ((byte[] dc, byte[] ac) in blocks)
            {
                if (!TrySkipBlock(ref bits, dc, ac))
                {
                    return false;
                }
            }
        }

        return bits.IsAtEnd;
    }

    private ref struct CodedBits(ReadOnlySpan<byte> data)
    {
        private ReadOnlySpan<byte> _rest = data;
        private int _byte;
        private int _left;

        public readonly bool IsAtEnd => _rest.TrimStart((byte)0xFF) is [] or [>= 0xD0 and <= 0xD7];

        /// <returns>Negative at a marker, or at the end.</returns>
        public int Next()
        {
            if (_left == 0)
            {
                if (_rest is [] or [0xFF] or [0xFF, not 0, ..])
                {
                    return -1;
                }

                _byte = _rest[0];
                _rest = _rest[(_byte == 0xFF ? 2 : 1)..];
                _left = 8;
            }

            return (_byte >> --_left) & 1;
        }

        public bool TrySkip(int count)
        {
            while (count > 0 && Next() >= 0)
            {
                count--;
            }

            return count == 0;
        }

        public bool TryRestart(int number)
        {
            ReadOnlySpan<byte> marker = _rest.TrimStart((byte)0xFF);
            bool isThere = marker.Length < _rest.Length && marker is [var code, ..] && code == 0xD0 + number;
            _rest = isThere ? marker[1..] : [];
            _left = 0;
            return isThere;
        }
    }
}
