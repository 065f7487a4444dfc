using Jscd.Core;

namespace Jscd.Channels.Link;

/// <summary>A Mahimahi trace: each line is the millisecond of one chance to deliver 1504 bytes. It repeats from its last line on.</summary>
internal sealed class DeliveryTrace
{
    public const int ChanceBytes = 1504;
    public const int TunnelHeaderBytes = 4;

    private readonly int[] _timesMs;

    public DeliveryTrace(string text, string path)
    {
        var lines = NumberLines.OfList(text, path, "ms");
        List<int> times = [];
        while (!lines.IsAtEnd)
        {
            int time = lines.Take("a trace's times", 0, int.MaxValue) is [var one]
                ? one
                : throw lines.Error("a trace has one time on each line");
            times.Add(times is [.., var last] && time < last ? throw lines.Error($"the time falls from {last} to {time}") : time);
        }

        _timesMs = times is [.., > 0] ? [.. times] : throw lines.Error("a trace must end after time 0");
    }

    /// <summary>Chances are numbered on through the repeats.</summary>
    public double TimeOf(long chance) => ((double)(chance / _timesMs.Length) * _timesMs[^1]) + _timesMs[chance % _timesMs.Length];

    public long FirstChanceFrom(double timeMs)
    {
        // A repeat's last chance comes at the very time that the next repeat starts.
        long first = Math.Max(0, (long)Math.Ceiling(timeMs / _timesMs[^1]) - 1) * _timesMs.Length;
        for (int step = 1 << int.Log2(_timesMs.Length); step > 0; step /= 2)
        {
            first += TimeOf(first + step - 1) < timeMs ? step : 0;
        }

        return first;
    }
}
