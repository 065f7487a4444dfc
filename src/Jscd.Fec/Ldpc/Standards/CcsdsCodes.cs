using System.Numerics;
using Jscd.Fec.Ldpc.Encoders;
using Jscd.Fec.Ldpc.RateMatching;

namespace Jscd.Fec.Ldpc.Standards;

/// <summary>The nine AR4JA codes of CCSDS 131.0-B, and the (8176, 7156) code that is known as C2.</summary>
internal sealed class CcsdsCodes : ICodeFamily
{
    private const int C2Block = 511;
    private const int SmallestBlock = 128;
    private const int MostBlockColumns = 11;

    private static readonly CodeSize C2 = new(8176, 7156);
    private static readonly int[] Loads = [1024, 4096, 16384];
    private static readonly int[] InformationColumns = [2, 4, 8];

    public string Prefix => "ccsds";

    public CodeSize[] SizesNear(CodeSize wanted) =>
        [.. Loads.SelectMany(bits => InformationColumns.Select(columns => new CodeSize(bits + (2 * bits / columns), bits))), C2];

    public LdpcCode Build(CodeSize size) => size == C2 ? BuildC2() : BuildAr4ja(size);

    public string Describe(CodeSize size) => size == C2 ? "CCSDS C2" : "CCSDS AR4JA";

    // Two checks are dependent, so two information bits lie among the parity. They are sent where the standard has them.
    private static LdpcCode BuildC2()
    {
        var form = SystematicForm.Sparse(new ParityCheckMatrix(C2.SentBits, Lifting.Circulants(CodeTables.Read("ccsds", "c2"), C2Block)));
        return new LdpcCode(form, FixedSelection.InColumnOrder(form.Columns, form.InformationBits));
    }

    // Two blocks of parity are sent, and a third is punctured.
    private static LdpcCode BuildAr4ja(CodeSize size)
    {
        int block = (size.SentBits - size.InformationBits) / 2;
        int bits = size.SentBits + block;
        int dropped = MostBlockColumns - (bits / block);
        int[][] blockRows = Array.ConvertAll(CodeTables.Read("ccsds", "ar4ja"), pairs =>
            pairs.Chunk(2).Where(pair => pair[0] >= dropped).SelectMany(pair => new[] { pair[0] - dropped, pair[1] }).ToArray()
        );
        int[][] permutations = CodeTables.Read("ccsds", "permutations");
        int[][] checks = Lifting.Lift(blockRows, block, (label, row) => label == 0 ? row : Permute(permutations[label - 1], block, row));
        return new LdpcCode(SystematicForm.Sparse(new ParityCheckMatrix(bits, checks, puncturedBits: block)));
    }

    // Theta moves a row to another quarter of the block, and phi turns it within that quarter.
    private static int Permute(int[] thetaThenPhis, int block, int row)
    {
        int quarterBits = block / 4;
        int quarter = row / quarterBits;
        int phi = thetaThenPhis[1 + (4 * BitOperations.Log2((uint)(block / SmallestBlock))) + quarter];
        return (quarterBits * ((thetaThenPhis[0] + quarter) % 4)) + ((phi + row) % quarterBits);
    }
}
