namespace Jscd.Schemes.Ulp.Matrix;

/// <summary>What a matrix tells the receiver of its frame, in columns of its own that have more parity than any other.</summary>
/// <remarks>Captures depend on its bytes, which docs/ulp.md lists.</remarks>
internal sealed record SideInformation(MatrixLayout Layout, int StreamLength, AuxiliaryBits Aux)
{
    public const int MaxFrameBytes = 1 << 26;

    public static SideInformation? TryParse(byte[] bytes, int rows, int width) =>
        Varints.TryParse(bytes, reader =>
        {
            int matrices = reader.Next(1, MaxFrameBytes / rows / width);
            List<int> parity = [];
            while (parity.Count < width)
            {
                parity.AddRange(Enumerable.Repeat(reader.Next(0, rows - 1), reader.Next(1, width - parity.Count)));
            }

            var layout = new MatrixLayout(rows, matrices, [.. parity]);
            return new SideInformation(layout, reader.Next(1, layout.Capacity), AuxiliaryBits.Read(reader, rows, width));
        });

    public byte[] ToBytes() =>
        [
            .. Varints.Pack([Layout.Matrices, .. Layout.Segments().SelectMany(run => (int[])[run.Parity, run.Width]), StreamLength]),
            .. Aux.ToBytes(),
        ];
}
