namespace Jscd.Studies.Results;

/// <summary>What a study of many points shows, ready for the terminal and for a page.</summary>
internal sealed record Findings(string Title, IReadOnlyList<string> Setting, IReadOnlyList<Note> Notes, IReadOnlyList<Section> Sections);

internal sealed record Section(string Title)
{
    public string? Text { get; init; }

    public TextTable? Table { get; init; }

    /// <summary>Each with the name of its SVG file.</summary>
    public IReadOnlyList<(string Name, Chart Chart)> Charts { get; init; } = [];

    /// <summary>A text file that the section offers.</summary>
    public (string Name, string Content)? File { get; init; }
}
