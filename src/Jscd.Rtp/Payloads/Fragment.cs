using static System.Buffers.Binary.BinaryPrimitives;

namespace Jscd.Rtp.Payloads;

/// <summary>The MHF field: how much of the main header a fragment holds.</summary>
internal enum MainHeaderPart
{
    None,
    Some,
    End,
    Whole,
}

/// <summary>The payload format of RFC 5371: eight bytes that say where the rest lies in the frame's codestream.</summary>
internal static class Fragment
{
    public const int HeaderBytes = 8;

    /// <summary>An offset has 24 bits.</summary>
    public const int MostFrameBytes = 1 << 24;

    private const byte LowestPriority = 0xFF;

    /// <summary>The first two bits tell a frame from a field. Both set is neither.</summary>
    public static bool TryParse(ReadOnlySpan<byte> payload, out int offset, out ReadOnlySpan<byte> bytes)
    {
        bool isOne = payload.Length > HeaderBytes && payload[0] >> 6 != 3;
        offset = isOne ? ReadInt32BigEndian(payload[4..]) & (MostFrameBytes - 1) : 0;
        bytes = isOne ? payload[HeaderBytes..] : default;
        return isOne;
    }

    /// <summary>Of a progressive frame with one tile. The main header belongs to no tile, which the T bit says.</summary>
    public static byte[] Of(ReadOnlySpan<byte> codestream, int start, int end, MainHeaderPart part)
    {
        bool hasTile = part == MainHeaderPart.None;
        byte[] payload = new byte[HeaderBytes + end - start];
        payload[0] = (byte)(((int)part << 4) | (hasTile ? 0 : 1));
        payload[1] = LowestPriority;
        WriteUInt16BigEndian(payload.AsSpan(2), hasTile ? ushort.MinValue : ushort.MaxValue);
        WriteInt32BigEndian(payload.AsSpan(4), start);
        codestream[start..end].CopyTo(payload.AsSpan(HeaderBytes));
        return payload;
    }
}
