using System.Security.Cryptography;
using System.Text;
using Jscd.Actors;
using Jscd.Scenarios;
using Jscd.Scenarios.Schemes;

namespace Jscd.Studies.Sweeps;

/// <summary>All that a point's frames depend on. The picture and the other files count by their content, not by their paths.</summary>
/// <param name="Keys">The scenario keys that shape a frame.</param>
/// <param name="Picture">Its format and its hash.</param>
/// <param name="Code">The hash of the link's matrix and other files.</param>
internal sealed record PointIdentity(Dictionary<string, string> Keys, string Picture, string Code)
{
    /// <summary>From the set-up and not the point, so that it knows nr-auto by what that chose.</summary>
    public static PointIdentity Of(RunSetup setup, SweepInput input)
    {
        Scenario scenario = setup.Scenario;
        ScenarioFiles files = setup.Files;

        // A code counts by its name wherever the hash has no matrix for it, as with the standards'.
        bool codeGoesByName = ISchemeSetup.Of(scenario).OwnKeys.Contains(LdpcKeys.Code) && files.Code is null;
        IEnumerable<ScenarioKey> keys = codeGoesByName ? Scenarios.Keys.ShapingFrames.Append(LdpcKeys.Code) : Scenarios.Keys.ShapingFrames;
        return new PointIdentity(
            keys.ToDictionary(key => key.Name, key => files.Texts.ContainsKey(key.Name) ? "file" : scenario[key.Name]),
            $"{input.First.Format} {input.Hash}",
            files.Hash()
        );
    }

    /// <summary>A key that an older checkpoint lacks counts at its default, so that checkpoint still matches.</summary>
    public string Fingerprint() => HashOf(Keys);

    /// <summary>What format 1 knew the point by. Its default rates are other than ours, and count as no change too.</summary>
    public string FirstFormatFingerprint() => HashOf(Keys.Where(key => !FirstRelease.IsDefaultRate(key.Key, key.Value)));

    private string HashOf(IEnumerable<KeyValuePair<string, string>> keys)
    {
        IEnumerable<string> changes = keys.Where(key => key.Value != Scenario.Default[key.Key])
            .Select(key => $"{key.Key}={key.Value}")
            .Order(StringComparer.Ordinal);
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', [Picture, Code, .. changes]))));
    }
}
