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
    private readonly Func<PictureFormat, Y4mWriter> _open;
    private readonly Action _end;
    private Y4mWriter? _writer;

    public VideoOutput(string path, InputFrames input, Terminal terminal, Action end)
        : this(path, input.Header, () => input.Rate, terminal, end) { }

    /// <summary>The rate is asked for with the first picture.</summary>
    public VideoOutput(string path, Y4mHeader? source, Func<FrameRate?> rate, Terminal terminal, Action end)
    {
        (_file, _end) = (path == StandardOutputPath ? null : new OutputFile(path), end);
        _open = format => new Y4mWriter(_file?.Stream ?? terminal.OpenBinaryOut(), format, source, rate());
    }

    public IOException? Fault { get; private set; }

    public void Add(Picture picture)
    {
        try
        {
            if (Fault is null)
            {
                (_writer ??= _open(picture.Format)).Write(picture);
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
