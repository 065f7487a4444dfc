using Jscd.Fec.Ldpc;
using Jscd.Fec.Ldpc.RateMatching;
using Jscd.Fec.Ldpc.Standards;

namespace Jscd.Cli.Output;

/// <summary>What <c>jscd code NAME</c> prints. The matrix is the one that decodes the chosen redundancy version.</summary>
internal sealed record CodeFacts(string Name, string? Standard, int N, int K, double Rate, int Columns, int Checks, int Ones, int Punctured)
{
    public int? BaseGraph { get; init; }

    public int? LiftingSize { get; init; }

    public int? Fillers { get; init; }

    public string? Codeword { get; init; }

    public static CodeFacts Of(string name, LdpcCode code, int version)
    {
        (ICodeFamily Family, CodeSize Size)? standard = StandardCodes.Find(name);
        NrGraph? graph = standard is (NrCodes, var size) ? NrGraph.For(size) : null;
        SentOrder order = code.OrderOf(code.InformationBits, version);
        return new CodeFacts(
            Path.GetFileName(name),
            standard?.Family.Describe(standard.Value.Size),
            code.SentBits,
            code.InformationBits,
            code.Rate,
            code.Length,
            code.Matrix.Checks,
            code.Matrix.EdgeBits.Length,
            Enumerable.Range(0, code.Length).Count(bit => order.PlaceOf(bit) is null)
        )
        {
            BaseGraph = graph?.BaseGraph,
            LiftingSize = graph?.LiftingSize,
            Fillers = graph?.SystematicBits - code.InformationBits,
        };
    }

    public string ToText()
    {
        List<string> lines =
        [
            Standard is null ? Name : $"{Name}: {Standard}",
            $"{K} information bits are sent as {N}, at rate {Rate:0.0000}.",
            $"The matrix has {Columns} columns, {Checks} checks and {Ones} ones.",
        ];
        if (Punctured > 0)
        {
            lines.Add($"{Punctured} columns are not sent, which an alist cannot say.");
        }

        if (Codeword is not null)
        {
            lines.Add(Codeword);
        }

        return string.Join('\n', lines);
    }
}
