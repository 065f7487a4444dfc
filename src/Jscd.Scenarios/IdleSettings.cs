using System.Reflection;
using Akka.Configuration;
using Jscd.Scenarios.Hocon;

namespace Jscd.Scenarios;

/// <summary>Finds the settings of a scenario that are allowed, but that nothing will read.</summary>
internal static class IdleSettings
{
    private static readonly string[] AkkaModules = ["Akka", "Akka.Streams", "Akka.Remote", "Akka.Cluster"];

    // Akka leaves the names in these blocks to its user.
    private static readonly string[] OpenBlocks =
    [
        "akka.actor.deployment.",
        "akka.actor.serializers.",
        "akka.actor.serialization-",
        "akka.actor.router.type-mapping.",
        "akka.actor.mailbox.requirements.",
        "akka.cluster.role.",
    ];

    private static readonly Lazy<HashSet<string>> AkkaKeys = new(() => [.. AkkaModules.SelectMany(KeysOf)]);

    /// <returns>A warning, or null if the setting has a reader.</returns>
    public static string? Describe(Assignment setting, HoconDocument document)
    {
        string key = setting.Key.ToLowerInvariant();
        if (!HoconDocument.IsCaseFree(setting.Path[0]))
        {
            return document.Mentions(setting.Path) ? null : $"nothing uses '{setting.Key}', which is outside the jscd {{ }} block";
        }

        bool isRead =
            !key.StartsWith("akka.", StringComparison.Ordinal)
            || AkkaKeys.Value.Contains(key)
            || OpenBlocks.Any(block => key.StartsWith(block, StringComparison.Ordinal));
        return isRead
            ? null
            : $"Akka lists no key '{setting.Key}', so it may have no effect; "
                + $"the nearest is '{AkkaKeys.Value.MinBy(known => KeySpelling.Remoteness(key, known))}'";
    }

    // Each module lists its keys in an embedded file. They are loaded by name, as only the projects above this one refer to them.
    private static IEnumerable<string> KeysOf(string module)
    {
        Assembly assembly;
        try
        {
            assembly = Assembly.Load(module);
        }
        catch (FileNotFoundException)
        {
            return [];
        }

        return from resource in assembly.GetManifestResourceNames()
               where resource.EndsWith(".conf", StringComparison.Ordinal)
               from key in KeysIn(ConfigurationFactory.FromResource(resource, assembly).Root, "")
               select key.ToLowerInvariant();
    }

    private static IEnumerable<string> KeysIn(Akka.Configuration.Hocon.HoconValue value, string prefix) =>
        value
            .GetObject()
            .Items.SelectMany(item => item.Value.IsObject() ? KeysIn(item.Value, $"{prefix}{item.Key}.") : [prefix + item.Key]);
}
