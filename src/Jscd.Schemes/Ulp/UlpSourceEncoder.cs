using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.RateControl;
using Jscd.Schemes.Messages;
using Jscd.Schemes.Ulp.Matrix;
using Jscd.Schemes.Ulp.Parity;

namespace Jscd.Schemes.Ulp;

/// <summary>Chooses a frame's matrices and their parity, and makes the best JPEG 2000 codestream that fits them.</summary>
internal sealed class UlpSourceEncoder(UlpSettings settings) : ISourceEncoder
{
    public SourceStream Encode(int frame, Picture picture)
    {
        MatrixLayout layout = MatrixBudget.LayoutFor(settings, picture.Format.Pixels);
        using var coded = new CodedPicture(picture, settings.Source);
        if (settings.Parity is null)
        {
            var optimiser = new ParityOptimiser(coded.CurveOf(coded.Write(new MatrixBudget(layout))), settings.DesignLosses, layout.Matrices);
            int width = layout.Parity.Length;
            layout = new MatrixLayout(layout.Rows, layout.Matrices, settings.ProtectsEqually ? optimiser.Equal(width) : optimiser.Unequal(width));
        }

        // Auxiliary bits take the place of columns. The baseline has no use for them, so it keeps those columns.
        long limit = settings is { Matrices: null, UsesPerPixel: { } uses } ? (long)(uses * picture.Format.Pixels) : long.MaxValue;
        SourceStream plain = Fit(frame, coded, layout, auxBits: 0, limit);
        return settings.AuxBits == 0
            ? plain
            : Fit(frame, coded, layout, settings.AuxBits, MatrixPacket.ChannelUses(layout.Rows, (UlpPlan)plain.Plan!)) with { Baseline = plain };
    }

    // Drops last columns until the packets, with their headers and side information, are within a limit of channel uses.
    private SourceStream Fit(int frame, CodedPicture coded, MatrixLayout layout, int auxBits, long limit)
    {
        while (true)
        {
            byte[] codestream = coded.Write(new MatrixBudget(layout));
            QualityCurve curve = coded.CurveOf(codestream);
            var plan = new UlpPlan(layout.Matrices, layout.Parity, Sides(layout, codestream, auxBits), curve.Bytes, curve.PsnrDb);
            long excess = MatrixPacket.ChannelUses(layout.Rows, plan) - limit;
            if (excess <= 0)
            {
                (byte[] headers, byte[] data) = SplitCodestream.Of(codestream);
                return new SourceStream(frame, headers, data, Plan: plan);
            }

            // Dropped columns take their auxiliary bits with them, so half the excess is dropped at a time.
            long width = layout.Parity.Length - 1 - (excess / (16L * layout.Rows * layout.Matrices));
            layout = width > 0
                ? new MatrixLayout(layout.Rows, layout.Matrices, layout.Parity[..(int)width])
                : throw new InvalidInputException("the budget cannot hold even the packets' headers and side information; raise it");
        }
    }

    private byte[][] Sides(MatrixLayout layout, byte[] codestream, int auxBits)
    {
        var index = new Lazy<CodestreamIndex>(() => CodestreamIndex.OfCodestream(codestream));
        bool IsInLongPass(int column, int offset) =>
            index.Value.Chunks.Length > 0
            && index.Value.ChunkAt(offset) is var pass
            && offset >= pass.Offset
            && offset < pass.End
            && (offset + layout.DataRowsOf(column) < pass.End || (column > 0 && offset - layout.DataRowsOf(column - 1) >= pass.Offset));
        Func<int, int, bool> policy = settings.AuxPolicy == AuxPolicy.LongPasses ? IsInLongPass : (_, _) => true;
        return
        [
            .. from matrix in Enumerable.Range(0, layout.Matrices)
            let aux = AuxiliaryBits.Of(auxBits, layout, matrix, codestream, settings.AuxPackets, policy)
            select new SideInformation(layout, codestream.Length, aux).ToBytes(),
        ];
    }
}
