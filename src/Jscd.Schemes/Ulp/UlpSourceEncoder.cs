using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.RateControl;
using Jscd.Schemes.Messages;
using Jscd.Schemes.Ulp.Matrix;
using Jscd.Schemes.Ulp.Parity;
using Jscd.Schemes.Ulp.Search;

namespace Jscd.Schemes.Ulp;

/// <summary>Chooses a frame's matrices and their parity, and makes the best JPEG 2000 codestream that fits them.</summary>
internal sealed class UlpSourceEncoder(UlpSettings settings) : IJpeg2000SourceEncoder
{
    private readonly SlopeMemory _slopes = new();

    public SourceStream Encode(int frame, Picture picture)
    {
        int pixels = picture.Format.Pixels;
        MatrixLayout layout = MatrixBudget.LayoutFor(settings, pixels);
        using var coded = new CodedPicture(picture, settings.Source, _slopes);
        try
        {
            return Encode(frame, coded, layout, pixels);
        }
        catch (InvalidInputException error) when (settings.Matrices is null)
        {
            throw new InvalidInputException(
                LeastBudget.Describe(settings, pixels, trial => Fits(trial, coded, pixels)) ?? error.Message,
                error
            );
        }
    }

    public SourceStream Adopt(CheckableCodestream codestream)
    {
        // The receiver checks its guesses against the headers that our encoder writes, so comments and lengths stay behind.
        byte[] bytes =
            codestream.WithBareHeader() is { } bare && FixedHeaderBytes.AreAllIn(bare)
                ? bare
                : throw new InvalidInputException(
                    "the ulp scheme's receiver needs a picture at the origin, in layer or resolution order, with one style for all "
                        + "components, and with no coding modes but RESTART and ERTERM"
                );
        (QualityCurve curve, int pixels) = (codestream.CurveOf(bytes), codestream.Picture.Format.Pixels);

        // More parity leaves less room, so the matrices grow until the parity that is chosen for them leaves enough.
        for (long room = bytes.Length; ; room += 1 + (room / 32))
        {
            UlpSettings roomy = settings with { Source = settings.Source with { BitsPerPixel = 8.0 * room / pixels } };
            SourceStream stream = Plan(0, MatrixBudget.LayoutFor(roomy, pixels), pixels, _ => (bytes, curve));
            var plan = (UlpPlan)stream.Plan!;
            int capacity = new MatrixLayout(settings.Packets, plan.Matrices, plan.Parity).Capacity;
            if (capacity >= bytes.Length)
            {
                return stream;
            }

            if (settings is not { Matrices: null, UsesPerPixel: null })
            {
                throw new InvalidInputException($"its codestream has {bytes.Length} bytes, and the packets have room for {capacity}");
            }
        }
    }

    private static bool Fits(UlpSettings trial, CodedPicture coded, int pixels)
    {
        try
        {
            new UlpSourceEncoder(trial).Encode(0, coded, MatrixBudget.LayoutFor(trial, pixels), pixels);
            return true;
        }
        catch (InvalidInputException)
        {
            return false;
        }
    }

    private SourceStream Encode(int frame, CodedPicture coded, MatrixLayout layout, int pixels) =>
        Plan(frame, layout, pixels, room => coded.WriteWithCurve(new MatrixBudget(room)));

    private SourceStream Plan(int frame, MatrixLayout layout, int pixels, Func<MatrixLayout, (byte[] Codestream, QualityCurve Curve)> fill)
    {
        if (settings.Parity is null)
        {
            var optimiser = new ParityOptimiser(fill(layout).Curve, settings.DesignLosses, layout.Matrices);
            int width = layout.Parity.Length;
            layout = new MatrixLayout(
                layout.Rows,
                layout.Matrices,
                settings.ProtectsEqually ? optimiser.Equal(width) : optimiser.Unequal(width)
            );
        }

        // Auxiliary bits take the place of columns. The baseline has no use for them, so it keeps those columns.
        long limit = settings is { Matrices: null, UsesPerPixel: { } uses } ? (long)(uses * pixels) : long.MaxValue;
        SourceStream plain = Fit(frame, fill, layout, auxBits: 0, limit);
        return settings.AuxBits == 0
            ? plain
            : Fit(frame, fill, layout, settings.AuxBits, MatrixPacket.ChannelUses(layout.Rows, (UlpPlan)plain.Plan!)) with
            {
                Baseline = plain,
            };
    }

    // Drops last columns until the packets, with their headers and side information, are within a limit of channel uses.
    private SourceStream Fit(int frame, Func<MatrixLayout, (byte[], QualityCurve)> fill, MatrixLayout layout, int auxBits, long limit)
    {
        while (true)
        {
            (byte[] codestream, QualityCurve curve) = fill(layout);
            var plan = new UlpPlan(layout.Matrices, layout.Parity, Sides(layout, codestream, auxBits), curve.Bytes, curve.PsnrDb);
            long excess = MatrixPacket.ChannelUses(layout.Rows, plan) - limit;
            if (excess <= 0)
            {
                (byte[] headers, byte[] data) = SplitCodestream.Of(codestream);
                return new SourceStream(frame, headers, data, Plan: plan);
            }

            // Dropped columns take their auxiliary bits with them, so half the excess is dropped at a time.
            long width = layout.Parity.Length - 1 - (excess / (16L * layout.Rows * layout.Matrices));
            layout =
                width > 0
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
