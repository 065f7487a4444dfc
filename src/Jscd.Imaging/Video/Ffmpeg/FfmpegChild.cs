using System.ComponentModel;
using System.Diagnostics;
using Jscd.Core;

namespace Jscd.Imaging.Video.Ffmpeg;

/// <summary>One run of ffmpeg over a file's video stream. A full pipe holds it back.</summary>
internal sealed class FfmpegChild : IDisposable
{
    private readonly Process _process;
    private int _isDisposed;

    public FfmpegChild(FfmpegCommand command, params string[] output)
    {
        var start = new ProcessStartInfo(command.Program, command.Arguments(output))
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["AV_LOG_FORCE_NOCOLOR"] = "1", ["FFREPORT"] = null },
        };
        try
        {
            _process = Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            string what = command.Demuxer is null ? $"{PictureFile.NotAPicture}, or a Y4M clip; other formats" : "it is a clip; such clips";
            throw new InvalidInputException($"{command.Path}: {what} need ffmpeg, which is not installed or cannot be run", error);
        }

        _process.StandardInput.Close();
        _process.ErrorDataReceived += (_, line) => Log.Add(line.Data);
        _process.BeginErrorReadLine();
    }

    public FfmpegLog Log { get; } = new();

    public Stream Output => _process.StandardOutput.BaseStream;

    public int Id => _process.Id;

    /// <summary>Drops the rest of its output, and waits until the log is whole.</summary>
    public int AwaitExitCode()
    {
        Output.CopyTo(Stream.Null);
        _process.WaitForExit();
        return _process.ExitCode;
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref _isDisposed, 1) == 0)
        {
            // The tree, because what is installed as ffmpeg may be a wrapper that starts the real one.
            _process.Kill(entireProcessTree: true);
            _process.WaitForExit();
            _process.StandardOutput.Dispose();
            _process.Dispose();
        }
    }
}
