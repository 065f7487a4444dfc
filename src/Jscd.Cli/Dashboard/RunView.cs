using System.Collections.Immutable;
using System.Diagnostics;
using Jscd.Actors.Live;

namespace Jscd.Cli.Dashboard;

/// <summary>What a browser can see of a run. The stream only adds frames: all other work is done for a request, on its thread.</summary>
internal sealed class RunView
{
    private static readonly string[] Stages = ["encoder", "packetizer", "channel", "channel-decoder", "source-decoder", "meter"];

    private readonly DashboardSetting _setting;
    private readonly Traffic _traffic;
    private readonly Stopwatch _age = Stopwatch.StartNew();
    private readonly TaskCompletionSource _end = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private FrameHistory _history = FrameHistory.Empty;

    public RunView(DashboardSetting setting, LiveControls controls, Traffic traffic)
    {
        (_setting, _traffic) = (setting, traffic);
        Sliders = new Sliders(setting, controls);
        Pictures = new PictureCache(() => Volatile.Read(ref _history).Latest);
    }

    public Sliders Sliders { get; }

    public PictureCache Pictures { get; }

    public Task Ended => _end.Task;

    public void Add(LiveFrame frame) => ImmutableInterlocked.Update(ref _history, static (history, next) => history.With(next), frame);

    public void End() => _end.TrySetResult();

    public byte[] SettingJson() =>
        PageJson.Bytes(
            new
            {
                _setting.Subject,
                _setting.Lines,
                _setting.JointName,
                _setting.DeadlineMs,
            }
        );

    public byte[] StateJson(bool hasEnded)
    {
        FrameHistory history = Volatile.Read(ref _history);
        return PageJson.Bytes(
            new
            {
                Ended = hasEnded,
                WallS = _age.Elapsed.TotalSeconds,
                Frames = new
                {
                    Delivered = history.Count("delivered"),
                    Late = history.Count("late"),
                    Dropped = history.Count("dropped"),
                },
                history.Recent,
                Packets = _setting.Relay?.Counts,
                Sliders = Sliders.Current(),
                Queues = Stages.ToDictionary(stage => stage, stage => _traffic[stage].QueueDepth),
                // Totals for each edge of the graph, from which the page takes rates.
                Messages = new
                {
                    Frames = _traffic["encoder"].Requests,
                    Streams = _traffic["packetizer"].Requests,
                    Transmissions = _traffic["channel"].Requests,
                    Receptions = _traffic["channel"].Replies,
                    Estimates = _traffic["source-decoder"].Requests,
                    Verdicts = history.Rounds,
                    Pictures = _traffic["meter"].Requests,
                },
            }
        );
    }
}
