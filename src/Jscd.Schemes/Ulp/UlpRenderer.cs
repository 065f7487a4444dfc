using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;
using Jscd.Jpeg2000.Transform;
using Jscd.Schemes.Ulp.Matrix;
using Jscd.Schemes.Ulp.Search;

namespace Jscd.Schemes.Ulp;

/// <summary>Makes the picture from every pass that is known whole.</summary>
/// <remarks>The baseline has no findings, but its picture is made in the same way, so it too uses passes between the holes.</remarks>
internal sealed class UlpRenderer(ErasedStream stream, Findings findings)
{
    private readonly Func<int, bool> _isVerified = findings.IsVerified;

    /// <summary>In bytes decoded.</summary>
    public long Work { get; private set; }

    public DecodedBlocks? Blocks { get; private set; }

    public Rendering? Render()
    {
        if (ReadHeaders() is not { } index)
        {
            return null;
        }

        int[] keptPasses = new int[index.Layout.Blocks.Count];
        int[] bytesDecoded = new int[keptPasses.Length];
        CodeblockDecoder Decode(int block)
        {
            ReadOnlySpan<Chunk> passes = index.ChunksOf(block);
            (int whole, int bytes) = (0, 0);
            while (whole < passes.Length && KnownUntil(passes[whole].Offset, passes[whole].End) == passes[whole].End)
            {
                bytes += passes[whole++].Length;
            }

            var decoder = CodeblockDecoder.Spare(index.Layout.Blocks[block], index.PlanesOf(block), whole);
            decoder.DecodeUntilDamage(passes[..whole], stream.Bytes, checkTermination: true);
            (keptPasses[block], bytesDecoded[block]) = (decoder.Passes, bytes);
            return decoder;
        }

        // Concealment's own price includes decoding the blocks again.
        Picture picture = PictureSynthesis.Render(index, Decode);
        Work += bytesDecoded.Sum();
        Blocks = new DecodedBlocks(index, Decode);
        return Rendering.Of(picture, index, block => keptPasses[block]) with
        {
            Matrices = [.. Enumerable.Range(0, stream.Layout.Matrices).Select(OutcomeOf)],
            IsWhole = Enumerable.Range(0, stream.Layout.ColumnAt(stream.Bytes.Length - 1) + 1).All(column => stream.DeficitOf(column) <= 0),
        };
    }

    private int KnownUntil(int start, int end) => stream.NextOpenHole(start, end, _isVerified);

    // A stream with no hole needs no outline to find how far its headers go.
    private CodestreamIndex? ReadHeaders()
    {
        bool hasNoHole = stream.Opening.IdealHeaders is null && stream.NextHole(0, stream.Bytes.Length) == stream.Bytes.Length;
        if (
            hasNoHole
            && FixedHeaderBytes.TryReadMainHeader(stream.Bytes, stream.Bytes.Length) is not null
            && CodestreamIndex.OfCodestream(stream.Bytes) is { IsTruncated: false } whole
        )
        {
            return whole;
        }

        var outline = new Outline(stream);
        outline.ExtendOver(start => KnownUntil(Math.Max(start, findings.HeadersEnd), stream.Bytes.Length));
        return outline.Packets.Count == 0 ? null : CodestreamIndex.OfCodestream(outline.Bytes.AsMemory(0, outline.End));
    }

    private MatrixOutcome OutcomeOf(int matrix)
    {
        MatrixLayout layout = stream.Layout;
        ColumnFate FateOf(int column) =>
            stream.DeficitOf(column) <= 0 || layout.StartOf(column) >= stream.Bytes.Length ? ColumnFate.Decoded
            : findings.IsVerified(column) ? ColumnFate.Guessed
            : ColumnFate.Lost;
        ColumnFate[] fates = [.. Enumerable.Range(0, layout.Parity.Length).Select(place => FateOf(layout.ColumnIn(matrix, place)))];
        return new MatrixOutcome(layout.Rows, layout.Parity, stream.Opening.LostRows[matrix], fates);
    }
}
