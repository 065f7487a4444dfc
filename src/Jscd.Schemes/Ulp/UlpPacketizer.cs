using Jscd.Fec.ReedSolomon;
using Jscd.Jpeg2000.Codestream;
using Jscd.Schemes.Common;
using Jscd.Schemes.Messages;
using Jscd.Schemes.Ulp.Matrix;

namespace Jscd.Schemes.Ulp;

/// <summary>Fills a frame's matrices column by column, adds each column's parity, and sends the rows.</summary>
internal sealed class UlpPacketizer(UlpSettings settings) : IPacketizer
{
    public Transmission Pack(SourceStream stream, Receiver receiver)
    {
        var plan = (UlpPlan)stream.Plan!;
        var layout = new MatrixLayout(settings.Packets, plan.Matrices, plan.Parity);
        var side = SideShape.For(layout.Rows, plan);
        byte[] padded = new SplitCodestream(stream.Headers, stream.Data).Join();
        Array.Resize(ref padded, layout.Capacity);
        byte[][] packets =
        [
            .. from matrix in Enumerable.Range(0, plan.Matrices)
            from row in Encode(layout, matrix, padded, side, plan.Sides[matrix]).Chunk(side.Width + plan.Parity.Length).Index()
            select new MatrixPacket(matrix, row.Index, side, row.Item).ToBytes(),
        ];

        // Ideal headers keep their place in the matrix, and are handed to the receiver as well.
        byte[]? headers = settings.Headers == HeaderMode.Ideal ? new Preamble(stream.Headers, stream.Data.Length).ToBytes() : null;
        return new Transmission(new FrameKey(stream.Frame, receiver), [], headers, Oracle: null, new PacketTrain(packets, layout.Rows));
    }

    private static byte[] Encode(MatrixLayout layout, int matrix, byte[] padded, SideShape side, byte[] sideBytes)
    {
        int stride = side.Width + layout.Parity.Length;
        byte[] symbols = new byte[layout.Rows * stride];
        for (int i = 0; i < sideBytes.Length; i++)
        {
            symbols[(i / side.Width * stride) + (i % side.Width)] = sideBytes[i];
        }

        for (int place = 0; place < layout.Parity.Length; place++)
        {
            int column = layout.ColumnIn(matrix, place);
            ReadOnlySpan<byte> data = padded.AsSpan(layout.StartOf(column), layout.DataRowsOf(column));
            for (int row = 0; row < data.Length; row++)
            {
                symbols[(row * stride) + side.Width + place] = data[row];
            }
        }

        ErasureSolver.Encode(symbols, stride, side.DataRows, ..side.Width);
        foreach ((int first, int width, int parity) in layout.Segments())
        {
            ErasureSolver.Encode(symbols, stride, layout.Rows - parity, (side.Width + first)..(side.Width + first + width));
        }

        return symbols;
    }
}
