using System.Collections.Concurrent;

namespace Jscd.Fec.Ldpc.Codes;

/// <summary>The built-in codes by name. Each is built once in a process.</summary>
internal static class CodeCatalog
{
    private static readonly Dictionary<string, Func<ParityCheckMatrix>> Builders = new() { ["unital-3648"] = HermitianUnital.Build };
    private static readonly ConcurrentDictionary<string, Lazy<LdpcCode>> Built = new();

    public static IEnumerable<string> Names => Builders.Keys;

    public static LdpcCode Get(string name) => Built.GetOrAdd(name, _ => new Lazy<LdpcCode>(() => new LdpcCode(Builders[name]()))).Value;
}
