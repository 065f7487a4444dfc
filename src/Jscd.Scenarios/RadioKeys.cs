using Jscd.Channels.Fading;
using Jscd.Channels.Modems;
using static Jscd.Scenarios.ValueKinds;

namespace Jscd.Scenarios;

/// <summary>The keys of the modulation and the fading.</summary>
internal static class RadioKeys
{
    private static readonly KeyGroup Group = new("channel.");

    public static readonly ScenarioKey<Modulation> Modulation = Group.Transmission("modulation", ModulationKind());
    public static readonly ScenarioKey<DemapperKind> Demapper = Group.Transmission("demapper", Choice<DemapperKind>());
    public static readonly ScenarioKey<double> RiceK = Group.Transmission("rice-k", Number(0, Rice.MaxK));
    public static readonly ScenarioKey<Coherence> Coherence = Group.Transmission("coherence", CoherenceKind());
    public static readonly ScenarioKey<double?> Doppler = Group.Transmission("doppler", Quantities.Frequency.Or("unset"));
    public static readonly ScenarioKey<double?> SymbolRate = Group.Transmission("symbol-rate", Quantities.Frequency.Or("auto"));

    public static IReadOnlyList<ScenarioKey> All => Group.All;

    private static ValueKind<Modulation> ModulationKind()
    {
        IReadOnlyList<Modulation> all = Channels.Modems.Modulation.All;
        ValueKind<string> names = Word([.. all.Select(modulation => modulation.Name)]);
        return new(names.Expected, text => names.TryParse(text) is (true, var name) ? (true, all.First(one => one.Name == name)) : default);
    }

    // The rates come from other keys, and RadioSetup fills them in.
    private static ValueKind<Coherence> CoherenceKind() =>
        new("symbol, a count of symbols, frame or doppler", text => (text.ToLowerInvariant(), Whole(1, int.MaxValue).TryParse(text)) switch
            {
                ("symbol", _) or (_, (true, 1)) => (true, new Coherence.Symbol()),
                ("frame", _) => (true, new Coherence.Frame()),
                ("doppler", _) => (true, new Coherence.Doppler(double.NaN, double.NaN)),
                (_, (true, int symbols)) => (true, new Coherence.Block(symbols, null)),
                _ => default((bool, Coherence)),
            });
}
