namespace Jscd.Fec.Ldpc.Standards;

/// <summary>A code's N, which is the bits sent, and its K.</summary>
internal readonly record struct CodeSize(int SentBits, int InformationBits);

/// <summary>The codes of one standard, each named <c>prefix-N-K</c>.</summary>
internal interface ICodeFamily
{
    string Prefix { get; }

    /// <summary>All of its sizes. A family with too many to list gives a few near the wanted one, and that one if it exists.</summary>
    CodeSize[] SizesNear(CodeSize wanted);

    /// <summary>The size must be one of the family's.</summary>
    LdpcCode Build(CodeSize size);

    string Describe(CodeSize size);
}
