namespace Jscd.Scenarios;

/// <summary>What a key shapes.</summary>
internal enum KeyScope
{
    /// <summary>What the channel delivers, which a capture has fixed.</summary>
    Transmission,

    /// <summary>Only how that is decoded and shown, so a replay may change it.</summary>
    Receiver,

    /// <summary>Only where the work is done. No result depends on it, and it never leaves this process.</summary>
    Process,
}

/// <summary>One key under <c>jscd { }</c>. Its default and its meaning are in hocon/reference.conf.</summary>
internal abstract record ScenarioKey(string Name, KeyScope Scope)
{
    /// <summary>Checks a value, and gives the text to keep for it.</summary>
    /// <param name="text">As the user wrote it.</param>
    /// <param name="folder">Where relative paths start, or null for the current folder.</param>
    public abstract string Accept(string text, string? folder);

    /// <summary>Checks a value that was kept earlier. A path stays as it is, and is not looked for.</summary>
    public abstract string Check(string text);
}

internal sealed record ScenarioKey<T>(string Name, ValueKind<T> Kind, KeyScope Scope) : ScenarioKey(Name, Scope)
{
    public override string Accept(string text, string? folder) => Kind.Accept(Name, text, folder);

    public override string Check(string text)
    {
        Kind.Parse(Name, text);
        return text;
    }
}
