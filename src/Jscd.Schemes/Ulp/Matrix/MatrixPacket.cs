namespace Jscd.Schemes.Ulp.Matrix;

/// <summary>One row of a matrix as it travels. It names its own place, so packets may come in any order, and twice.</summary>
/// <param name="Matrix">Counted within the frame.</param>
/// <param name="Row">Counted within the matrix.</param>
/// <param name="Side">The shape of the side information.</param>
/// <param name="Symbols">Those of the side columns, then those of the codestream's.</param>
internal sealed record MatrixPacket(int Matrix, int Row, SideShape Side, byte[] Symbols)
{
    public static MatrixPacket? TryParse(byte[] bytes, int rows) => Varints.TryParse(bytes, reader =>
        {
            (int matrix, int row, int sideRows) = (reader.Next(0, int.MaxValue), reader.ReadByte(), reader.ReadByte());
            var packet = new MatrixPacket(matrix, row, new SideShape(reader.Next(1, int.MaxValue), sideRows), reader.Rest());
            return row < rows && sideRows > 0 && sideRows <= rows && packet.Side.Width < packet.Symbols.Length
                ? packet
                : throw new FormatException();
        });

    /// <summary>The bits of all a frame's packets, with their headers.</summary>
    public static long ChannelUses(int rows, UlpPlan plan)
    {
        var side = SideShape.For(rows, plan);
        long headers = Enumerable.Range(0, plan.Matrices).Sum(matrix => new MatrixPacket(matrix, 0, side, []).ToBytes().LongLength);
        return 8L * rows * (headers + ((long)plan.Matrices * (side.Width + plan.Parity.Length)));
    }

    public byte[] ToBytes() => [.. Varints.Pack([Matrix]), (byte)Row, (byte)Side.DataRows, .. Varints.Pack([Side.Width]), .. Symbols];
}

/// <summary>The columns of side information, which fills their data rows row by row.</summary>
internal readonly record struct SideShape(int Width, int DataRows)
{
    /// <summary>
    /// The fewest columns that survive any loss from which the first column could be guessed. All their spare room is parity.
    /// </summary>
    public static SideShape For(int rows, UlpPlan plan)
    {
        int bytes = plan.Sides.Max(side => side.Length);
        int room = Math.Max(1, rows - plan.Parity[0] - UlpSettings.MaxGuessDepth);
        int width = (bytes + room - 1) / room;
        return new SideShape(width, (bytes + width - 1) / width);
    }
}
