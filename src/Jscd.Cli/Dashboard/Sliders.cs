using Jscd.Actors.Live;
using Jscd.Channels;
using Jscd.Core;
using Jscd.Scenarios.Timing;

namespace Jscd.Cli.Dashboard;

/// <summary>A condition that the page can change. It has no value when it does not apply to the run.</summary>
internal sealed record Slider(double? Value, double Min, double Max);

/// <summary>The conditions that the page can change. The ranges that it is given are the ones that are checked.</summary>
internal sealed class Sliders(DashboardSetting setting, LiveControls controls)
{
    private const string EbN0Db = "ebn0_db";
    private const string Loss = "loss";
    private const string FeedbackDelayMs = "feedback_delay_ms";
    private const string DelayMs = "delay_ms";

    public Dictionary<string, Slider> Current()
    {
        Conditions changed = controls.Current;
        var loss = new Slider(changed.Loss ?? setting.Loss, 0, setting.MaxLoss);
        if (setting.Relay is { DelayMs: var delayMs })
        {
            return new()
            {
                [Loss] = loss,
                [DelayMs] = new Slider(changed.LinkDelayMs ?? delayMs, 0, Math.Max(200, Math.Ceiling(2 * delayMs))),
            };
        }

        if (!setting.HasSliders)
        {
            return [];
        }

        return new()
        {
            [EbN0Db] = setting.EbN0Db is { } startDb
                ? new Slider(
                    changed.EbN0Db ?? startDb,
                    Math.Clamp(Math.Floor(startDb - 3), SignalToNoise.MinDb, 0),
                    Math.Clamp(Math.Ceiling(startDb + 3), 10, SignalToNoise.MaxDb)
                )
                : new Slider(null, 0, 0),
            [Loss] = loss,
            [FeedbackDelayMs] = new Slider(
                changed.FeedbackDelayMs ?? setting.FeedbackDelayMs,
                0,
                Math.Max(50, Math.Ceiling(2 * setting.FeedbackDelayMs))
            ),
        };
    }

    /// <summary>Applies all the values, or none.</summary>
    /// <exception cref="InvalidInputException">A name is unknown, or a value is out of range.</exception>
    public void Move(IReadOnlyDictionary<string, double> values)
    {
        Dictionary<string, Slider> sliders = Current();
        foreach ((string name, double value) in values)
        {
            string? problem = sliders.GetValueOrDefault(name) switch
            {
                null when sliders.Count == 0 => "a receiver of real packets has no conditions to change",
                null => $"the conditions are {string.Join(", ", sliders.Keys)}",
                { Value: null } => $"{name} does not apply to this channel",
                { } slider when !(value >= slider.Min && value <= slider.Max) => $"{name} must be from {slider.Min} to {slider.Max}",
                _ => null,
            };
            if (problem is not null)
            {
                throw new InvalidInputException(problem);
            }
        }

        double? Given(string name) => values.TryGetValue(name, out double value) ? value : null;
        controls.Change(new Conditions(Given(EbN0Db), Given(Loss), Given(FeedbackDelayMs), LinkDelayMs: Given(DelayMs)));
    }
}
