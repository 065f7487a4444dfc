using Jscd.Core;

namespace Jscd.Scenarios.Hocon;

/// <summary>A line of a file, for messages and for resolving the paths written there.</summary>
internal readonly record struct Place(string File, int Line)
{
    public InvalidInputException Error(string problem, Exception? cause = null) => new($"{this}: {problem}", cause);

    public override string ToString() => $"{File}:{Line}";
}

/// <summary>The final value of one key: text or a list. Nested blocks are spelled out in the key's path.</summary>
internal sealed record Assignment(string[] Path, HoconValue Value, Place Place)
{
    public string Key { get; } = string.Join('.', Path);
}

/// <summary>One value written for one name. It is known by its identity, since a substitution may copy it into other blocks.</summary>
internal sealed class HoconField(string[] path, HoconValue value, Place place)
{
    public string Name => path[^1];

    public string Key => string.Join('.', path);

    public HoconValue Value => value;

    public Place Place => place;
}

/// <summary>Substitutions share values, so a short file can spell out a vast one. Each knows its size, to be refused in time.</summary>
internal abstract record HoconValue(long Length = 0, int Depth = 0);

internal record HoconText(string Text) : HoconValue(Text.Length);

/// <summary>The unquoted blanks between the parts of a value. They count in text, but not between lists or blocks.</summary>
internal sealed record HoconSpace(string Text) : HoconText(Text);

internal sealed record HoconList(HoconValue[] Items)
    : HoconValue(Items.Sum(item => item.Length + 1), 1 + Items.Select(item => item.Depth).DefaultIfEmpty().Max());

/// <summary>Fields in the order that they take effect. A name may come more than once.</summary>
internal sealed record HoconBlock(HoconField[] Fields) : HoconValue;

/// <summary><c>${path}</c>, or <c>${?path}</c> when it may be missing.</summary>
/// <param name="Path">As it was written.</param>
/// <param name="IsOptional">Whether it has the question mark.</param>
/// <param name="Scope">The block that its file was included in, which is searched before the root.</param>
internal sealed record HoconSubstitution(string[] Path, bool IsOptional, string[] Scope) : HoconValue
{
    public string Key => string.Join('.', Path);

    /// <summary>What it may name, in the order of the search.</summary>
    public string[][] Candidates =>
        Scope is []
            ? [Path]
            :
            [
                [.. Scope, .. Path],
                Path,
            ];
}

/// <summary>Values side by side, which join into one text, one list or one block.</summary>
internal sealed record HoconConcatenation(HoconValue[] Parts) : HoconValue;

/// <summary>What a file and those that it includes have in common, while they are read and afterwards.</summary>
internal sealed class HoconDocument
{
    public HoconBlock Root { get; set; } = new([]);

    public List<HoconSubstitution> Substitutions { get; } = [];

    public int Settings { get; set; }

    public int Includes { get; set; }

    /// <summary>The specification tells letter cases apart. Only the program's own two blocks do not.</summary>
    public static bool IsCaseFree(string root) => root.ToLowerInvariant() is "jscd" or "akka";

    /// <summary>Whether some substitution names this path, a block around it, or something inside it.</summary>
    public bool Mentions(string[] path) =>
        Substitutions.SelectMany(each => each.Candidates).Any(named => named.Zip(path).All(pair => pair.First == pair.Second));
}
