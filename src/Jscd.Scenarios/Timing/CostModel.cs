using Jscd.Actors;

namespace Jscd.Scenarios.Timing;

/// <summary>The things that a frame needs done, each with what it is counted in.</summary>
internal enum Chore
{
    /// <summary>Pixels.</summary>
    Encode,

    /// <summary>Channel symbols made.</summary>
    Pack,

    /// <summary>Channel symbols that the emulator takes across the link.</summary>
    Carry,

    /// <summary>Channel symbols received.</summary>
    Open,

    /// <summary>Channel symbols, again in each iteration.</summary>
    Iterate,

    /// <summary>Bits that verdicts make the channel decoder attend to.</summary>
    Heed,

    /// <summary>Entropy-coded bits through the scheme's own search or soft decoder.</summary>
    Search,

    /// <summary>Entropy-coded bits decoded plainly.</summary>
    Decode,

    /// <summary>Pixels.</summary>
    Render,

    /// <summary>Pixels that the meter scores.</summary>
    Score,

    /// <summary>Pixels of a frame that is concealed.</summary>
    Conceal,

    /// <summary>Steps of the search with a model of pictures.</summary>
    Model,
}

internal readonly record struct Work(Chore Chore, double Amount);

/// <summary>The key that prices a chore, and how many of that key's units go to one of the chore's.</summary>
internal sealed record Tariff(Chore Chore, ScenarioKey<double?> Rate, double UnitsEach = 1);

/// <summary>What the virtual clock charges one receiver's frames. A chore with no tariff is free.</summary>
internal sealed class CostModel
{
    private readonly double[] _msEach = new double[Enum.GetValues<Chore>().Length];

    /// <param name="scenario">Gives the rates.</param>
    /// <param name="byKind">The scheme's tariffs. A stage's flat rate replaces them.</param>
    public CostModel(Scenario scenario, IEnumerable<Tariff> byKind)
    {
        Tariffs = [.. byKind.Select(tariff => Flattened(tariff, scenario)).OfType<Tariff>()];

        // The rates include the help of idle cores, which a stage that may not borrow must make up for.
        double slowdown = scenario.Get(Keys.ShareCores) ? 1 : scenario.Get(CostKeys.CoresPerStage) ?? 1;
        foreach (Tariff tariff in Tariffs)
        {
            _msEach[(int)tariff.Chore] = slowdown * tariff.UnitsEach / (1000 * scenario.Get(tariff.Rate)) ?? 0;
        }
    }

    public Tariff[] Tariffs { get; }

    public double Ms(Chore chore, double amount) => amount * _msEach[(int)chore];

    public double Ms(IEnumerable<Work> work) => work.Sum(piece => Ms(piece.Chore, piece.Amount));

    private static Tariff? Flattened(Tariff tariff, Scenario scenario)
    {
        ScenarioKey<double?>? flat = tariff.Chore switch
        {
            Chore.Encode => CostKeys.Encoder,
            Chore.Pack => CostKeys.Packetizer,
            Chore.Open or Chore.Iterate or Chore.Heed => CostKeys.ChannelDecoder,
            Chore.Search or Chore.Decode => CostKeys.SourceDecoder,
            Chore.Render => CostKeys.Render,
            _ => null,
        };
        if (flat is null || scenario.Get(flat) is null)
        {
            return tariff;
        }

        return tariff.Chore is Chore.Open or Chore.Heed ? null : new Tariff(tariff.Chore, flat);
    }
}
