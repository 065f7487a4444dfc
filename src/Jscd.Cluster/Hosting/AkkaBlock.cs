using System.Globalization;
using Akka.Actor;
using Akka.Configuration;
using Akka.Remote;
using Akka.Streams;
using Jscd.Actors;
using Jscd.Scenarios;
using Jscd.Scenarios.Hocon;
using Serilog;

namespace Jscd.Clusters.Hosting;

/// <summary>A scenario's <c>akka</c> block. It may be good HOCON that Akka's own reader would refuse or pass over.</summary>
internal static class AkkaBlock
{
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

    private static readonly Lazy<HashSet<string>> Listed = new(ListedKeys);

    /// <summary>As Akka reads it, with a key on each line.</summary>
    public static string Of(Scenario scenario) =>
        string.Concat(scenario.AkkaSettings.Select(setting => $"{KeyOf(setting)} = {ValueOf(setting)}\n"));

    public static void WarnOfUnlistedKeys(Scenario scenario)
    {
        foreach (AkkaSetting setting in scenario.AkkaSettings)
        {
            string written = string.Join('.', setting.Path);
            string key = written.ToLowerInvariant();
            bool isOpen = OpenBlocks.Any(block => key.StartsWith(block, StringComparison.Ordinal));
            if (setting.TakeOrigin() is { } origin && !isOpen && !Listed.Value.Contains(key))
            {
                Log.ForContext("Stage", "scenario")
                    .Warning(
                        "{Place:l}: Akka lists no key '{Key:l}', so it may have no effect; the nearest is '{Nearest:l}'",
                        origin,
                        written,
                        Listed.Value.MinBy(known => KeySpelling.Remoteness(key, known))
                    );
            }
        }
    }

    // Only Akka's own keys go into lower case, since others may be the names of types or actors.
    private static string KeyOf(AkkaSetting setting)
    {
        string lower = setting.Key.ToLowerInvariant();
        return setting.Key != lower && ConfigurationFactory.Default().HasPath(lower) ? lower : setting.Key;
    }

    private static string ValueOf(AkkaSetting setting) =>
        setting.Value is HoconText(var text) ? HoconWriter.Text(Respelled(text)) : HoconWriter.Value(setting.Value);

    private static string Respelled(string text) =>
        (text.ToLowerInvariant(), Quantities.Split(text)) switch
        {
            ("yes", _) => "on",
            ("no", _) => "off",
            ("true" or "false" or "on" or "off", _) => text.ToLowerInvariant(),
            (_, var (count, unit)) when Quantities.MsPerUnit(unit) is < 1 and var ms =>
                $"{(count * ms).ToString("0.######", CultureInfo.InvariantCulture)}ms",
            (_, (var kilobytes, "kb")) => $"{(kilobytes * 1000).ToString("0", CultureInfo.InvariantCulture)}b",
            _ => text,
        };

    // Each module lists its keys in an embedded file.
    private static HashSet<string> ListedKeys() =>
        [
            .. from type in (Type[])[typeof(ActorSystem), typeof(ActorMaterializer), typeof(RemoteSettings), typeof(Akka.Cluster.Cluster)]
            from resource in type.Assembly.GetManifestResourceNames()
            where resource.EndsWith(".conf", StringComparison.Ordinal)
            from key in KeysIn(ConfigurationFactory.FromResource(resource, type.Assembly).Root, "")
            select key.ToLowerInvariant(),
        ];

    private static IEnumerable<string> KeysIn(Akka.Configuration.Hocon.HoconValue value, string prefix) =>
        value
            .GetObject()
            .Items.SelectMany(item => item.Value.IsObject() ? KeysIn(item.Value, $"{prefix}{item.Key}.") : [prefix + item.Key]);
}
