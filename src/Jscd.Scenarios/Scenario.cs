using System.Collections.Immutable;
using Jscd.Channels;
using Jscd.Core;
using Jscd.Scenarios;
using Jscd.Scenarios.Hocon;
using Jscd.Scenarios.Schemes;
using Serilog;

namespace Jscd.Actors;

/// <summary>An immutable, checked value for every key of a run. hocon/reference.conf lists the keys.</summary>
public sealed class Scenario
{
    private readonly ImmutableDictionary<string, string> _values;

    // Those of the keys that follow the scheme until they are set, which have not been.
    private readonly ImmutableHashSet<ScenarioKey> _following;

    private Scenario(ImmutableDictionary<string, string> values, AkkaSetting[] akka, ImmutableHashSet<ScenarioKey> following)
    {
        _values = values;
        _following = following;
        AkkaSettings = akka;
    }

    /// <summary>Every key at its default.</summary>
    public static Scenario Default { get; } = ReadReference();

    /// <summary>The <c>akka</c> block, in its order.</summary>
    internal AkkaSetting[] AkkaSettings { get; }

    /// <summary>The value of a key, such as <c>channel.ebn0-db</c>, as text.</summary>
    /// <exception cref="InvalidInputException">There is no such key.</exception>
    public string this[string key] => _values[Keys.Find(key).Name];

    /// <summary>Reads a HOCON file over the defaults. Where there is no such file, a built-in scenario's name will do.</summary>
    /// <exception cref="InvalidInputException">
    /// The file cannot be read, or has a wrong key or value. The message gives the line.
    /// </exception>
    public static Scenario Load(string pathOrName) => Load(pathOrName, Default);

    /// <summary>This scenario with one key changed. A relative path starts from the current folder.</summary>
    /// <exception cref="InvalidInputException">There is no such key, or it does not take that value.</exception>
    public Scenario With(string key, string value) => With(Keys.Find(key), value, folder: null);

    /// <summary>Every key, as a file that <see cref="Load(string)"/> reads back to the same scenario.</summary>
    public string ToHocon() =>
        $"jscd {{\n{string.Concat(Keys.All.Select(key => $"  {key.Name} = {HoconWriter.Text(_values[key.Name])}\n"))}}}\n{string.Concat<AkkaSetting>(AkkaSettings)}";

    /// <summary>Reads a file, or a built-in scenario, over a command's own defaults.</summary>
    internal static Scenario Load(string pathOrName, Scenario defaults)
    {
        if (!File.Exists(pathOrName))
        {
            string wanted = pathOrName.ToLowerInvariant();
            if (BuiltIn.ScenarioNames.FirstOrDefault(name => wanted == name || wanted == $"{name}.conf") is { } builtIn)
            {
                return defaults.Overlay(BuiltIn.ScenarioText(builtIn), $"{builtIn}.conf");
            }

            if (!Directory.Exists(pathOrName))
            {
                throw new InvalidInputException(
                    $"'{pathOrName}' is neither a file nor a built-in scenario ({string.Join(", ", BuiltIn.ScenarioNames)})"
                );
            }
        }

        return defaults.Overlay(InputFile.ReadText(pathOrName), pathOrName);
    }

    internal static Scenario LoadBuiltIn(string name) => Default.Overlay(BuiltIn.ScenarioText(name), $"{name}.conf");

    internal T Get<T>(ScenarioKey<T> key) => key.Kind.Parse(key.Name, _values[key.Name]);

    internal Scenario WithStored(ScenarioKey key, string value) =>
        new(_values.SetItem(key.Name, key.Check(value)), AkkaSettings, following: []);

    internal Scenario Overlay(string hocon, string file)
    {
        HoconDocument document = HoconParser.Parse(hocon, file);
        Scenario scenario = this;

        // Built-in text needs no warning, and a worker's copy of the akka block has had its own.
        bool isUsers = File.Exists(file);
        foreach (Assignment assignment in new HoconResolver(document, Substitute).ResolveAll())
        {
            try
            {
                scenario = scenario.With(assignment, isVariable: document.Mentions(assignment.Path[..1]), isUsers);
            }
            catch (InvalidInputException error)
            {
                throw assignment.Place.Error(error.Message, error);
            }

            if (isUsers && !HoconDocument.IsCaseFree(assignment.Path[0]) && !document.Mentions(assignment.Path))
            {
                Log.ForContext("Stage", "scenario")
                    .Warning(
                        "{Place:l}: nothing uses '{Key:l}', which is outside the jscd {{ }} block",
                        $"{assignment.Place}",
                        assignment.Key
                    );
            }
        }

        return scenario;
    }

    private static Scenario ReadReference()
    {
        Scenario read = new Scenario([], [], following: []).Overlay(BuiltIn.ScenarioText("reference"), "reference.conf");
        return new Scenario(read._values, read.AkkaSettings, [.. Keys.FollowingScheme]);
    }

    private static string AsText(HoconValue value) =>
        value is HoconList list ? string.Join(", ", list.Items.Select(AsText)) : ((HoconText)value).Text;

    private Scenario With(ScenarioKey key, string value, string? folder)
    {
        var changed = new Scenario(_values.SetItem(key.Name, key.Accept(value, folder)), AkkaSettings, _following.Remove(key));
        if (key != Keys.Scheme)
        {
            return changed;
        }

        ISchemeSetup scheme = ISchemeSetup.Of(changed);
        string DefaultOf(ScenarioKey follower) =>
            follower == Keys.ChannelModel && scheme.MakesPackets
                ? ValueKinds.NameOf(ChannelModel.Bernoulli)
                : scheme.DefaultOf(follower) ?? Default[follower.Name];
        return new Scenario(
            changed._values.SetItems(_following.Select(follower => KeyValuePair.Create(follower.Name, DefaultOf(follower)))),
            AkkaSettings,
            _following
        );
    }

    // A block gives nothing but what the file sets in it, so that a copy of it leaves the other block's defaults alone.
    private HoconValue? Substitute(string path)
    {
        string key = path.StartsWith("jscd.", StringComparison.Ordinal) ? path["jscd.".Length..] : "";
        if (_values.GetValueOrDefault(key) is { } text)
        {
            return key == Keys.Vary.Name && Get(Keys.Vary) is [] ? new HoconList([]) : new HoconText(text);
        }

        return _values.Keys.Any(name => name.StartsWith($"{key}.", StringComparison.Ordinal)) ? new HoconBlock([]) : null;
    }

    private AkkaSetting[] AkkaSettingsWith(Assignment assignment, bool isUsers)
    {
        var setting = new AkkaSetting(["akka", .. assignment.Path[1..]], assignment.Value, isUsers ? $"{assignment.Place}" : null);
        return [.. AkkaSettings.Where(earlier => earlier.Key != setting.Key), setting];
    }

    private Scenario With(Assignment assignment, bool isVariable, bool isUsers) =>
        assignment.Path[0].ToLowerInvariant() switch
        {
            "jscd" when assignment.Path.Length > 1 => With(
                Keys.Find(string.Join('.', assignment.Path[1..])),
                AsText(assignment.Value),
                Path.GetDirectoryName(assignment.Place.File)
            ),
            "akka" when assignment.Path.Length > 1 => new(_values, AkkaSettingsWith(assignment, isUsers), _following),
            _ when isVariable => this,
            _ => throw new InvalidInputException($"'{assignment.Key}' is outside the jscd {{ }} and akka {{ }} blocks"),
        };
}
