using System.Globalization;
using Jscd.Fec.Ldpc.Standards;

namespace Jscd.Fec.Ldpc.Codes;

/// <summary>Finds the codes that someone who wrote a wrong name may have meant.</summary>
internal static class NearestNames
{
    private const int Offered = 3;
    private const int UsualSentBits = 2000;

    // How a family's name starts when it is mistyped, or goes by another.
    private static readonly (string Start, string Prefix)[] Spellings =
    [
        ("nr", "nr"),
        ("5g", "nr"),
        ("dv", "dvbs2"),
        ("cc", "ccsds"),
        ("cs", "ccsds"),
        ("ar4", "ccsds"),
        ("c2", "ccsds"),
        ("wi", "wifi"),
        ("802", "wifi"),
    ];

    /// <returns>Nothing if the text has neither a family nor a size to go by.</returns>
    public static string[] To(string text)
    {
        string[] words = text.ToLowerInvariant().Split('-', '_', ' ');
        int[] numbers = [.. words.Skip(1).Select(NumberOf).OfType<int>().OrderDescending()];
        bool Begins(string start) => words[0].StartsWith(start, StringComparison.Ordinal);
        string? prefix = Spellings.FirstOrDefault(spelling => Begins(spelling.Start)).Prefix;
        if (prefix is null && numbers.Length == 0)
        {
            return [];
        }

        int sent = numbers.FirstOrDefault(UsualSentBits);
        bool hasLoad = numbers.Length > 1;
        var wanted = new CodeSize(sent, hasLoad ? numbers[1] : sent / 2);
        (string Name, CodeSize Size)[] ours = [.. CodeCatalog.OwnCodes.Where(code => Begins(code.Name[..2]))];
        IEnumerable<(string Name, CodeSize Size)> candidates =
            ours.Length > 0
                ? ours
                : StandardCodes
                    .Families.Where(family => prefix is null || family.Prefix == prefix)
                    .SelectMany(family => family.SizesNear(wanted).Select(size => (StandardCodes.NameOf(family, size), size)));
        double Distance(CodeSize size) =>
            Apart(size.SentBits, wanted.SentBits) + (hasLoad ? Apart(size.InformationBits, wanted.InformationBits) : 0);
        string[] automatic = prefix == "nr" && numbers.Length == 0 ? [NrCodes.AutoName] : [];
        return [.. automatic.Concat(candidates.OrderBy(code => Distance(code.Size)).Select(code => code.Name)).Take(Offered)];
    }

    private static int? NumberOf(string word) => int.TryParse(word, NumberStyles.None, null, out int number) ? number : null;

    private static double Apart(int one, int other) => Math.Abs(Math.Log((one + 1.0) / (other + 1.0)));
}
