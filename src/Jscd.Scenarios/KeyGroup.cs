namespace Jscd.Scenarios;

/// <summary>Makes keys, one method for each <see cref="KeyScope"/>, and lists those that it has made.</summary>
/// <param name="prefix">Goes before each name.</param>
internal sealed class KeyGroup(string prefix = "")
{
    private readonly List<ScenarioKey> _keys = [];

    public IReadOnlyList<ScenarioKey> All => _keys;

    public ScenarioKey<T> Transmission<T>(string name, ValueKind<T> kind) => Declare(name, kind, KeyScope.Transmission);

    public ScenarioKey<T> Receiver<T>(string name, ValueKind<T> kind) => Declare(name, kind, KeyScope.Receiver);

    public ScenarioKey<T> Process<T>(string name, ValueKind<T> kind) => Declare(name, kind, KeyScope.Process);

    public ScenarioKey<T> Declare<T>(string name, ValueKind<T> kind, KeyScope scope)
    {
        var key = new ScenarioKey<T>(prefix + name, kind, scope);
        _keys.Add(key);
        return key;
    }
}
