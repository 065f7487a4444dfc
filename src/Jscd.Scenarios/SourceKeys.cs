using static Jscd.Scenarios.ValueKinds;

namespace Jscd.Scenarios;

/// <summary>The values of <c>input.folder</c>.</summary>
internal enum FolderKind
{
    Auto,
    Clip,
    Stills,
}

/// <summary>The keys that say what a folder of pictures is, and how they are coded.</summary>
internal static class SourceKeys
{
    public static readonly ScenarioKey<FolderKind> Folder = new("input.folder", Choice<FolderKind>(), KeyScope.Transmission);
    public static readonly ScenarioKey<bool> Resilience = new("source.resilience", Switch, KeyScope.Transmission);

    public static IReadOnlyList<ScenarioKey> All => [Folder, Resilience];
}
