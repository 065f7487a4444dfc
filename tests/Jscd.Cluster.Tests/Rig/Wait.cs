using System.Diagnostics;

namespace Jscd.Tests.Clusters;

internal static class Wait
{
    /// <summary>Long enough for a loaded machine.</summary>
    public static TimeSpan Limit { get; } = TimeSpan.FromMinutes(2);

    public static Task Until(Func<bool> condition, Func<string> describe) => Until(() => Task.FromResult(condition()), describe, Limit);

    public static async Task Until(Func<Task<bool>> condition, Func<string> describe, TimeSpan limit)
    {
        var waited = Stopwatch.StartNew();
        while (!await condition())
        {
            Assert.True(waited.Elapsed < limit, $"waited {limit.TotalSeconds} s in vain: {describe()}");
            await Task.Delay(50);
        }
    }
}
