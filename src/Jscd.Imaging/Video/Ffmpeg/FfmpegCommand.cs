namespace Jscd.Imaging.Video.Ffmpeg;

/// <summary>The arguments that every run over one file shares, in the spelling that the installed version takes.</summary>
/// <param name="Program">The name or path of ffmpeg.</param>
/// <param name="Path">The file.</param>
/// <param name="Demuxer">Set where ffmpeg would go by the file's name, and might take one frame of many.</param>
internal sealed record FfmpegCommand(string Program, string Path, string? Demuxer)
{
    private const string NewSync = "fps_mode";
    private const string NoPattern = "pattern_type";

    /// <summary>Which of the file's video streams is read.</summary>
    public int Stream { get; init; }

    // Versions before 5.1 have only -vsync, and 9 has only -fps_mode.
    private string Sync { get; init; } = NewSync;

    // Only the demuxer of numbered pictures has this option, and only it would take such a name for a pattern.
    private bool DeniesPattern { get; init; } = Demuxer is null && System.IO.Path.GetFullPath(Path).AsSpan().ContainsAny("%*?[{");

    public string[] Arguments(string[] output)
    {
        string[] general = ["-nostdin", "-hide_banner", "-nostats", "-v", "repeat+level+info"];
        string[] demuxer = Demuxer is null ? [] : ["-f", Demuxer];
        string[] pattern = DeniesPattern ? [$"-{NoPattern}", "none"] : [];

        // The prefix keeps a name from being taken for an option or an address, and the whitelist does so for names inside the file.
        string[] input = ["-protocol_whitelist", "file", "-i", $"file:{System.IO.Path.GetFullPath(Path)}"];

        // Passing frames through keeps ffmpeg from repeating or dropping any. The file's own text is kept out of the log of frames.
        string[] frames = ["-map", $"0:V:{Stream}", $"-{Sync}", "passthrough", "-map_metadata", "-1", "-map_chapters", "-1"];
        return [.. general, .. demuxer, .. pattern, .. input, .. frames, .. output, "pipe:1"];
    }

    /// <returns>The command without the option that ffmpeg complained of, or null if it is none that can be left out.</returns>
    public FfmpegCommand? Avoiding(string complaint) =>
        Sync == NewSync && complaint.Contains(NewSync, StringComparison.Ordinal) ? this with { Sync = "vsync" }
        : DeniesPattern && complaint.Contains(NoPattern, StringComparison.Ordinal) ? this with { DeniesPattern = false }
        : null;
}
