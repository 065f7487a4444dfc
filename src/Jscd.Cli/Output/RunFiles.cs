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

    /// <returns>The frame with its final times.</returns>
    public MeasuredFrame Add(MeasuredFrame frame) => _recorder.Add(frame, settled =>
        {
            _frames.Stream.Write(Encoding.UTF8.GetBytes(FramesCsv.Of(settled.Score, link)));
            _trace?.Add(settled.Ticket);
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
}
