using Jscd.Fec.Ldpc.Encoders;

namespace Jscd.Fec.Ldpc.Standards;

/// <summary>The twelve codes of IEEE 802.11n.</summary>
internal sealed class WifiCodes : ICodeFamily
{
    private const int BlockColumns = 24;

    private static readonly int[] Lengths = [648, 1296, 1944];
    private static readonly int[] InformationColumns = [12, 16, 18, 20];

    public string Prefix => "wifi";

    public CodeSize[] SizesNear(CodeSize wanted) =>
        [.. Lengths.SelectMany(bits => InformationColumns.Select(columns => new CodeSize(bits, bits / BlockColumns * columns)))];

    public LdpcCode Build(CodeSize size)
    {
        int[][] blocks = CodeTables.Read("wifi", $"{size.SentBits}-{size.InformationBits}");
        var matrix = new ParityCheckMatrix(size.SentBits, Lifting.Circulants(blocks, size.SentBits / BlockColumns));
        return new LdpcCode(SystematicForm.Sparse(matrix));
    }

    public string Describe(CodeSize size) => "IEEE 802.11n";
}
