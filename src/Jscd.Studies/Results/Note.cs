namespace Jscd.Studies.Results;

/// <summary>A sentence that goes with some results. Plain text is a plain note.</summary>
internal sealed record Note(string Text, bool IsWarning = false)
{
    public static implicit operator Note(string text) => new(text);

    /// <summary>Only for what would make a reader misread the figures, or for a setting that did not do what was asked.</summary>
    public static Note Warning(string text) => new(text, IsWarning: true);

    public override string ToString() => Text;
}
