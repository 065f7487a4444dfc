using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using Jscd.Actors;
using Jscd.Core;
using Jscd.Fec.Ldpc;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Scenarios.Schemes;

namespace Jscd.Scenarios;

/// <summary>
/// Reads the files that set up a link, and keeps them, so that a capture can hold them and a checkpoint know them by content.
/// </summary>
/// <param name="scenario">Names the files.</param>
/// <param name="code">An LDPC code that is already at hand.</param>
/// <param name="texts">The other files, by their keys. Given these, it opens no file, since the scenario may be a stranger's.</param>
internal sealed class ScenarioFiles(Scenario scenario, LdpcCode? code = null, Dictionary<string, string>? texts = null)
{
    private readonly bool _mayOpenFiles = texts is null;

    /// <summary>Null unless the scheme has asked for it.</summary>
    public LdpcCode? Code { get; private set; } = code;

    public Dictionary<string, string> Texts { get; } = texts ?? [];

    public LdpcCode ReadCode() =>
        Code ??=
            _mayOpenFiles || CodeCatalog.IsName(scenario.Get(LdpcKeys.Code))
                ? CodeCatalog.Get(scenario.Get(LdpcKeys.Code))
                : throw NotGiven(LdpcKeys.Code);

    public string ReadText(ScenarioKey<string> key) =>
        Texts.TryGetValue(key.Name, out string? text)
            ? text
            : Texts[key.Name] = _mayOpenFiles ? InputFile.ReadText(scenario.Get(key)) : throw NotGiven(key);

    public string Hash()
    {
        int[] matrix = Code?.Matrix is { } ones ? [ones.Bits, ones.PuncturedBits, .. ones.FirstEdge, .. ones.EdgeBits] : [];
        string all = string.Concat(Texts.OrderBy(file => file.Key, StringComparer.Ordinal).Select(file => $"{file.Key}\0{file.Value}\0"));
        return Convert.ToHexStringLower(SHA256.HashData([.. MemoryMarshal.AsBytes<int>(matrix), .. Encoding.UTF8.GetBytes(all)]));
    }

    private static InvalidInputException NotGiven(ScenarioKey key) => new($"{key.Name} names a file whose content was not given");
}
