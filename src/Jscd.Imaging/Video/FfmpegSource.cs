using System.ComponentModel;
using System.Diagnostics;
using System.Text.RegularExpressions;
using Jscd.Core;

namespace Jscd.Imaging.Video;

/// <summary>Reads a file's first video stream as Y4M from a child process. A full pipe holds the child back.</summary>
internal sealed partial class FfmpegSource : FrameSource
{
    // ffmpeg picks the one that loses least, so a clip that is in one of these is not converted.
    private const string PixelFormats =
        "yuv420p|yuv422p|yuv444p|yuvj420p|yuvj422p|yuvj444p|gray|yuv420p10le|yuv422p10le|yuv444p10le|gray10le"
        + "|yuv420p12le|yuv422p12le|yuv444p12le|gray12le|yuv420p16le|yuv422p16le|yuv444p16le|gray16le";

    // Ctrl-C reaches the child too, and is no fault of the file.
    private const int InterruptedExitCode = 255;

    private readonly string _path;
    private readonly Process _child;
    private readonly Y4mSource _clip;
    private volatile string? _firstComplaint;
    private string? _endWarning;
    private int _frame;
    private int _isDisposed;

    public FfmpegSource(string path, Action<string> notice, string program = "ffmpeg")
    {
        (_path, _child) = (path, Start(program, path));
        try
        {
            _child.StandardInput.Close();
            _child.ErrorDataReceived += (_, line) => _firstComplaint ??= Tidy(line.Data);
            _child.BeginErrorReadLine();
            Stream output = _child.StandardOutput.BaseStream;
            byte[] start = ReadUpTo(output, Y4mHeader.Signature.Length);
            if (!Y4mHeader.Signature.SequenceEqual(start))
            {
                string cause = start is [] ? AwaitComplaint() ?? "it found no frame" : "its output is not Y4M";
                throw new InvalidInputException($"{path}: {PictureFile.NotAPicture}, or a video that ffmpeg can read ({cause})");
            }

            _clip = new Y4mSource(output, path, notice);
            notice($"{path}: ffmpeg decodes it to {Format}");
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public override Y4mHeader Header => _clip.Header;

    public override PictureFormat Format => _clip.Format;

    public override string? EndWarning => _endWarning;

    public int ProcessId => _child.Id;

    public override Picture? Read()
    {
        if (_clip.Read() is { } picture)
        {
            _frame++;
            return picture;
        }

        string? complaint = AwaitComplaint();
        _endWarning = _child.ExitCode switch
        {
            0 when complaint is null => _clip.EndWarning,
            0 => $"{_path}: ffmpeg met damage, so frames may be missing or patched ({complaint})",
            InterruptedExitCode => $"{_path}: ffmpeg was interrupted at frame {_frame}",
            _ => throw new InvalidInputException($"{_path}: ffmpeg failed at frame {_frame} ({complaint})"),
        };
        return null;
    }

    public override void Dispose()
    {
        if (Interlocked.Exchange(ref _isDisposed, 1) == 0)
        {
            // The tree, because what is installed as ffmpeg may be a wrapper that starts the real one.
            _child.Kill(entireProcessTree: true);
            _child.WaitForExit();
            _child.StandardOutput.Dispose();
            _child.Dispose();
        }

        base.Dispose();
    }

    private static Process Start(string program, string path)
    {
        // The prefix keeps a name from being taken for an option or an address, and the whitelist does so for names inside the file.
        string[] input = ["-nostdin", "-v", "error", "-protocol_whitelist", "file", "-i", $"file:{Path.GetFullPath(path)}"];

        // Passing frames through keeps ffmpeg from repeating or dropping any to even out the rate.
        string[] frames = ["-map", "0:V:0", "-vsync", "passthrough", "-vf", $"format={PixelFormats}"];
        var command = new ProcessStartInfo(program, [.. input, .. frames, "-strict", "-1", "-f", "yuv4mpegpipe", "pipe:1"])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        try
        {
            return Process.Start(command)!;
        }
        catch (Win32Exception error)
        {
            throw new InvalidInputException(
                $"{path}: {PictureFile.NotAPicture}, or a Y4M clip; other formats need ffmpeg, which is not installed or cannot be run",
                error
            );
        }
    }

    [GeneratedRegex(@"^(\[[^\]]* @ [^\]]*\] *)+|^file:.*: |\p{Cc}")]
    private static partial Regex Clutter();

    private static string? Tidy(string? line) => string.IsNullOrWhiteSpace(line) ? null : Clutter().Replace(line, "").Trim();

    // For when the child has closed its output, and so is ending.
    private string? AwaitComplaint()
    {
        _child.WaitForExit();
        return _firstComplaint ?? (_child.ExitCode == 0 ? null : $"exit code {_child.ExitCode}");
    }
}
