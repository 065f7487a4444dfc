using Jscd.Core;

namespace Jscd.Scenarios.Hocon;

/// <summary>A line of a file, for messages and for resolving the paths written there.</summary>
internal readonly record struct Place(string File, int Line)
{
    public InvalidInputException Error(string problem, Exception? cause = null) => new($"{File}:{Line}: {problem}", cause);
}

/// <summary>One value given to one key. Nested blocks are spelled out in the key's path.</summary>
internal sealed record Assignment(string[] Path, HoconValue Value, Place Place)
{
    public string Key { get; } = string.Join('.', Path);
}

/// <summary>Substitutions share values, so a short file can spell out a vast one. Each knows its size, to be refused in time.</summary>
internal abstract record HoconValue(long Length = 0, int Depth = 0);

internal sealed record HoconText(string Text) : HoconValue(Text.Length);

internal sealed record HoconList(HoconValue[] Items)
    : HoconValue(Items.Sum(item => item.Length + 1), 1 + Items.Select(item => item.Depth).DefaultIfEmpty().Max());

/// <summary><c>${key}</c>, or <c>${?key}</c> when it may be missing.</summary>
internal sealed record HoconSubstitution(string Key, bool IsOptional) : HoconValue;

/// <summary>Text and substitutions side by side, which join into one text.</summary>
internal sealed record HoconConcatenation(HoconValue[] Parts) : HoconValue;
