using Jscd.Actors;

namespace Jscd.Tests.Support;

internal static class Defaults
{
    /// <summary>The defaults, changed by "a=1 b=2".</summary>
    public static Scenario With(string settings) =>
        settings
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(setting => setting.Split('='))
            .Aggregate(Scenario.Default, (scenario, pair) => scenario.With(pair[0], pair[1]));
}
