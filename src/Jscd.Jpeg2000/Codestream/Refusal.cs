using Jscd.Core;

namespace Jscd.Jpeg2000.Codestream;

/// <summary>The reasons for which a file is not read, in the words that the user sees.</summary>
internal static class Refusal
{
    public static InvalidInputException HighThroughput() => Unsupported("high-throughput JPEG 2000 (HTJ2K, Part 15)");

    public static InvalidInputException Extensions() => Unsupported("JPEG 2000 Part 2 extensions");

    public static InvalidInputException Unsupported(string feature) => new($"it uses {feature}, which this decoder does not support");

    public static InvalidInputException Damaged(string cause) => new($"the JPEG 2000 header is damaged: {cause}");

    public static InvalidInputException OnLink(string feature) => new($"it has {feature}, which a link's receivers cannot follow");

    public static void DamagedIf(bool isWrong, string cause)
    {
        if (isWrong)
        {
            throw Damaged(cause);
        }
    }

    public static void OnLinkIf(bool isUsed, string feature)
    {
        if (isUsed)
        {
            throw OnLink(feature);
        }
    }
}
