using System.Text.RegularExpressions;

namespace Jscd.Fec.Ldpc.Standards;

/// <summary>The names of the standards' codes.</summary>
internal static partial class StandardCodes
{
    public static IReadOnlyList<ICodeFamily> Families { get; } = [new NrCodes(), new DvbS2Codes(), new CcsdsCodes(), new WifiCodes()];

    /// <summary>Whether it has the form of one, even if the standard has no code of that size.</summary>
    public static bool IsName(string text) => Name().IsMatch(text);

    public static string NameOf(ICodeFamily family, CodeSize size) => $"{family.Prefix}-{size.SentBits}-{size.InformationBits}";

    /// <returns>Null unless the code exists.</returns>
    public static (ICodeFamily Family, CodeSize Size)? Find(string name)
    {
        if (Name().Match(name) is not { Success: true, Groups: var fields })
        {
            return null;
        }

        ICodeFamily family = Families.Single(family => family.Prefix == fields["family"].Value);
        var size = new CodeSize(int.Parse(fields["n"].ValueSpan, null), int.Parse(fields["k"].ValueSpan, null));
        return family.SizesNear(size).Contains(size) ? (family, size) : null;
    }

    [GeneratedRegex(@"^(?<family>nr|dvbs2|ccsds|wifi)-(?<n>[0-9]{1,9})-(?<k>[0-9]{1,9})\z")]
    private static partial Regex Name();
}
