using Jscd.Fec.Ldpc.Codes;
using Jscd.Fec.Ldpc.Standards;
using Jscd.Studies.Results;

namespace Jscd.Cli.Output;

internal sealed record ListedCode(string Name, string? Standard, int N, int K)
{
    public double Rate => (double)K / N;
}

/// <summary>What <c>jscd code</c> prints with no name.</summary>
internal static class CodeList
{
    // NR has too many to list, so its longest block at three rates stands for them.
    private static readonly CodeSize[] NrExamples = [new(25344, 8448), new(16896, 8448), new(12672, 8448)];

    public static ListedCode[] All() =>
        [
            .. CodeCatalog.OwnCodes.Select(code => new ListedCode(code.Name, null, code.Size.SentBits, code.Size.InformationBits)),
            .. from family in StandardCodes.Families
            from size in family is NrCodes ? NrExamples : family.SizesNear(default)
            select new ListedCode(StandardCodes.NameOf(family, size), family.Describe(size), size.SentBits, size.InformationBits),
        ];

    public static void Print(TextWriter writer)
    {
        new TableBuilder<ListedCode>(All())
            .Label("Name", code => code.Name)
            .Label("Standard", code => code.Standard)
            .Column("Rate", code => Figures.Fixed(code.Rate, 4))
            .Build()
            .Print(writer);
        writer.WriteLine("A name's numbers are N, the bits sent, and K, the information bits.");
        writer.WriteLine(
            $"nr-N-K takes any K up to {NrCodes.MaxInformationBits} and N above it; a rate of 1/4 or less needs K up to "
                + $"{NrCodes.MaxInformationBitsOfGraph2}."
        );
        writer.WriteLine("nr-auto chooses an NR code and a modulation for the SNR, from those that jscd modes lists.");
        writer.WriteLine("regular-N-K makes a random code, and an alist or qc file gives your own.");
    }
}
