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
/// <remarks>There is one of each, so they are compared by reference.</remarks>
internal abstract class ScenarioKey(string name, KeyScope scope)
{
    public string Name => name;

    public KeyScope Scope => scope;

    /// <summary>Checks a value, and gives the text to keep for it.</summary>
    /// <param name="text">As the user wrote it.</param>
    /// <param name="folder">Where relative paths start, or null for the current folder.</param>
    /// <param name="calledBy">What an error names in place of the key, such as an option that sets it.</param>
    public abstract string Accept(string text, string? folder, string? calledBy = null);

    /// <summary>Checks a value that was kept earlier. A path stays as it is, and is not looked for.</summary>
    public abstract string Check(string text);
}

internal sealed class ScenarioKey<T>(string name, ValueKind<T> kind, KeyScope scope) : ScenarioKey(name, scope)
{
    public ValueKind<T> Kind => kind;

    public override string Accept(string text, string? folder, string? calledBy = null) => kind.Accept(calledBy ?? Name, text, folder);

    public override string Check(string text)
    {
        kind.Parse(Name, text);
        return text;
    }
}
