using Jscd.Core;
using Jscd.Imaging;
using Jscd.Imaging.Video;
using Jscd.Scenarios.Input;

namespace Jscd.Cli.Output;

/// <summary>Writes what the joint receiver's viewer sees as Y4M, frame by frame. If its reader goes away, it asks the run to end.</summary>
internal sealed class VideoOutput : IDisposable
{
    public const string StandardOutputPath = "-";

    private readonly OutputFile? _file;
    private readonly Lazy<Y4mWriter> _writer;
    private readonly Action _end;

    public VideoOutput(string path, InputFrames input, Terminal terminal, Action end)
    {
        (_file, _end) = (path == StandardOutputPath ? null : new OutputFile(path), end);
        _writer = new(() => new Y4mWriter(_file?.Stream ?? terminal.OpenBinaryOut(), input.First.Format, input.Header, input.Rate));
    }

    public IOException? Fault { get; private set; }

    public void Add(Picture picture)
    {
        try
        {
            if (Fault is null)
            {
                _writer.Value.Write(picture);
            }
        }
        catch (IOException error)
        {
            Fault = new IOException($"the video output closed ({error.Message.TrimEnd('.')}); the results so far are kept", error);
            _end();
        }
    }

    public void Finish() => _file?.Commit();

    public void Dispose() => _file?.Dispose();
}
