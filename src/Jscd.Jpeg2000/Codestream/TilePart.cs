namespace Jscd.Jpeg2000.Codestream;

/// <summary>What an SOT marker segment says (A.4.2).</summary>
/// <param name="Tile">Counted row by row.</param>
/// <param name="End">Its offset, which is <see cref="long.MaxValue"/> for a part that runs to the end of the codestream.</param>
/// <param name="Number">Among the parts of its tile.</param>
/// <param name="Count">Of those parts, or 0 if that is not told.</param>
internal readonly record struct TilePart(int Tile, long End, int Number, int Count)
{
    /// <summary>The marker and its length. Coded data cannot hold these bytes, so they can be searched for.</summary>
    public static ReadOnlySpan<byte> Signature => [0xFF, 0x90, 0, 10];

    /// <summary>Reads from just after the marker.</summary>
    public static TilePart Read(ByteReader reader)
    {
        int start = reader.Position - sizeof(Marker);
        ByteReader fields = reader.Segment();
        (int tile, long length) = (fields.UInt16(), fields.UInt32());
        return new TilePart(tile, length == 0 ? long.MaxValue : start + length, fields.Byte(), fields.Byte());
    }
}
