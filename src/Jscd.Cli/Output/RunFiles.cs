using System.Text;
using Jscd.Actors;
using Jscd.Actors.Measurement;
using Jscd.Core;
using Jscd.Scenarios;

namespace Jscd.Cli.Output;

/// <summary>Records a run's frames as they end, and writes the files that grow with it.</summary>
internal sealed class RunFiles(RunDescription link, ResultFolder folder, string? tracePath) : IDisposable
{
    private readonly TraceWriter? _trace = tracePath is null ? null : new TraceWriter(tracePath);
    private readonly OutputFile _frames = new(folder.PathOf(RunOutput.FramesFile));
    private readonly RunRecorder _recorder = new(link);

    /// <summary>The earliest of a clip's worst frames at the joint receiver. Null for stills, which are trials and not a stream.</summary>
    public MeasuredFrame? Worst { get; private set; }

    /// <returns>The frame with its final times.</returns>
    public MeasuredFrame Add(MeasuredFrame frame) => _recorder.Add(frame, settled =>
        {
            _frames.Stream.Write(Encoding.UTF8.GetBytes(FramesCsv.Of(settled.Score, link)));
            _trace?.Add(settled.Ticket);
            if (!settled.Ticket.IsTrial && (Worst is null || QualityOf(settled.Score.Joint) < QualityOf(Worst.Score.Joint)))
            {
                Worst = settled;
            }
        });

    /// <returns>Null if no frame was finished.</returns>
    public RunResult? Finish(ClusterSummary? cluster = null)
    {
        RunResult? result = _recorder.Close(cluster);
        if (result is not null)
        {
            _frames.Commit();
        }

        return result;
    }

    public void FinishTrace() => _trace?.Finish();

    public void Dispose()
    {
        _frames.Dispose();
        _trace?.Dispose();
    }

    // With no original there is no PSNR, so a frame is judged by the share of its passes that it lost, and is worst if it was not shown.
    private static double QualityOf(ReceiverScore score) =>
        score.Fidelity?.PsnrDb ?? (score.IsShown ? -(double)score.DiscardedPasses / Math.Max(1, score.Passes) : -2);
}
