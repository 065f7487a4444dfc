using Jscd.Scenarios.Hocon;

namespace Jscd.Scenarios;

/// <summary>One setting of a scenario's <c>akka</c> block, as it was written. Only what starts Akka can make sense of it.</summary>
/// <param name="path">From <c>akka</c> on.</param>
/// <param name="value">Text, or a list.</param>
/// <param name="origin">Its file and line, if a user wrote it.</param>
internal sealed class AkkaSetting(string[] path, HoconValue value, string? origin)
{
    private string? _origin = origin;

    public string Key { get; } = HoconWriter.Key(path);

    public string[] Path => path;

    public HoconValue Value => value;

    /// <summary>Its file and line, for a warning. Null after the first call, so that one warning does for all of a command's systems.</summary>
    public string? TakeOrigin() => Interlocked.Exchange(ref _origin, null);

    public override string ToString() => $"{Key} = {HoconWriter.Value(value)}\n";
}
