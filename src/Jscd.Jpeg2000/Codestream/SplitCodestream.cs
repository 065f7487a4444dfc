namespace Jscd.Jpeg2000.Codestream;

/// <summary>A codestream as a link carries it: the bytes of the coding passes end to end, and apart from them all the rest.</summary>
internal sealed record SplitCodestream(byte[] Headers, byte[] PassData)
{
    public static SplitCodestream Of(byte[] codestream)
    {
        List<byte> headers = [],
            passData = new(codestream.Length);
        int position = 0;
        foreach (Chunk chunk in CodestreamIndex.OfCodestream(codestream).Chunks)
        {
            headers.AddRange(codestream.AsSpan(position..chunk.Offset));
            passData.AddRange(codestream.AsSpan(chunk.Offset, chunk.Length));
            position = chunk.Offset + chunk.Length;
        }

        return new SplitCodestream([.. headers, .. codestream.AsSpan(position)], [.. passData]);
    }

    /// <summary>The codestream that this was split from.</summary>
    public byte[] Join()
    {
        List<byte> codestream = new(Headers.Length + PassData.Length);
        (int header, int body) = (0, 0);
        foreach ((int headerEnd, int bodyEnd) in CodestreamIndex.OfHeaders(Headers, PassData.Length).PacketEnds)
        {
            codestream.AddRange(Headers.AsSpan(header..headerEnd));
            codestream.AddRange(PassData.AsSpan(body..bodyEnd));
            (header, body) = (headerEnd, bodyEnd);
        }

        return [.. codestream, .. Headers.AsSpan(header), .. PassData.AsSpan(body)];
    }
}
