namespace Jscd.Jpeg2000.Codestream;

/// <summary>A codestream as a link carries it: the bytes of the coding passes end to end, and apart from them all the rest.</summary>
internal sealed record SplitCodestream(byte[] Headers, byte[] PassData)
{
    public static SplitCodestream Of(byte[] codestream)
    {
        Chunk[] chunks = CodestreamIndex.OfCodestream(codestream).Chunks;
        List<byte> headers = [];
        byte[] passData = new byte[chunks.Sum(chunk => chunk.Length)];
        (int position, int filled) = (0, 0);
        foreach (Chunk chunk in chunks)
        {
            headers.AddRange(codestream.AsSpan(position..chunk.Offset));
            codestream.AsSpan(chunk.Offset, chunk.Length).CopyTo(passData.AsSpan(filled));
            (position, filled) = (chunk.End, filled + chunk.Length);
        }

        return new SplitCodestream([.. headers, .. codestream.AsSpan(position)], passData);
    }

    /// <summary>The codestream that this was split from.</summary>
    public byte[] Join()
    {
        byte[] codestream = new byte[Headers.Length + PassData.Length];
        (int header, int body) = (0, 0);
        foreach (
            (int headerEnd, int bodyEnd) in CodestreamIndex
                .OfHeaders(Headers, PassData.Length)
                .PacketEnds.Append((Headers.Length, PassData.Length))
        )
        {
            Headers.AsSpan(header..headerEnd).CopyTo(codestream.AsSpan(header + body));
            PassData.AsSpan(body..bodyEnd).CopyTo(codestream.AsSpan(headerEnd + body));
            (header, body) = (headerEnd, bodyEnd);
        }

        return codestream;
    }
}
