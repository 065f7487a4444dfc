using System.Text;

namespace Jscd.Scenarios.Hocon;

/// <summary>Makes one value of several whose substitutions are filled in, within the limits on size.</summary>
internal static class HoconJoin
{
    private const int MaxTextLength = 1 << 16;
    private const int MaxListLength = 1 << 20;

    /// <returns>Null if there are no parts, as when all were optional and missing.</returns>
    public static HoconValue? Parts(HoconValue[] parts, Place place)
    {
        HoconValue[] solid = Array.FindAll(parts, part => part is not HoconSpace);
        if (Array.TrueForAll(solid, part => part is HoconText))
        {
            return parts is [] ? null : Text(parts.Cast<HoconText>(), place);
        }

        if (Array.TrueForAll(solid, part => part is HoconBlock))
        {
            return Blocks(solid.Cast<HoconBlock>());
        }

        return Array.TrueForAll(solid, part => part is HoconList)
            ? List([.. solid.Cast<HoconList>().SelectMany(list => list.Items).Take(MaxListLength + 1)], place)
            : throw place.Error("text, lists and blocks can each be joined only to their own kind");
    }

    /// <summary>A field that has been copied more than once counts where it comes last.</summary>
    public static HoconBlock Blocks(IEnumerable<HoconBlock> blocks) =>
        new([.. blocks.SelectMany(block => block.Fields).Reverse().Distinct().Reverse()]);

    public static HoconList List(HoconValue[] items, Place place)
    {
        var list = new HoconList(items);
        string? problem =
            Array.Exists(items, item => item is HoconBlock) ? "a block inside a list is not read, since no key takes one"
            : list.Length > MaxListLength ? $"a list is longer than {MaxListLength} characters"
            : list.Depth > HoconParser.MaxDepth ? $"lists nest more than {HoconParser.MaxDepth} deep"
            : null;
        return problem is null ? list : throw place.Error(problem);
    }

    private static HoconText Text(IEnumerable<HoconText> parts, Place place)
    {
        var text = new StringBuilder();
        foreach (HoconText part in parts)
        {
            if (text.Append(part.Text).Length > MaxTextLength)
            {
                throw place.Error($"a value is longer than {MaxTextLength} characters");
            }
        }

        return new HoconText(text.ToString());
    }
}
