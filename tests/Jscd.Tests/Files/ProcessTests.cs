using System.Diagnostics;
using System.Text.Json.Nodes;
using Jscd.Cli;
using Jscd.Tests.Support;

namespace Jscd.Tests.Files;

/// <summary>Signals and pipes, which need the command in a process of its own.</summary>
public class ProcessTests : Scratch
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    [SkippableFact]
    public async Task A_signal_ends_work_that_cannot_be_asked_to_stop()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no SIGTERM");
        Needs.Run("mkfifo", PathOf("stalled"));
        using Process decode = Process.Start(OwnProgram.With("decode", PathOf("stalled"), PathOf("a.png")))!;
        try
        {
            // This opens once the command has opened the other end, where it then waits for bytes that never come.
            using FileStream pipe = await Task.Run(() =>
                    new FileStream(PathOf("stalled"), FileMode.Open, FileAccess.Write, FileShare.ReadWrite)
                )
                .WaitAsync(Patience);
            Needs.Run("sh", "-c", $"kill -TERM {decode.Id}");
            await decode.WaitForExitAsync().WaitAsync(Patience);
            Assert.Equal(App.Interrupted, decode.ExitCode);
            Assert.StartsWith("jscd: interrupted", await decode.StandardError.ReadToEndAsync());
        }
        finally
        {
            decode.Kill();
        }
    }

    [SkippableFact]
    public async Task Outputs_go_into_pipes_with_nothing_else()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no /dev/stdout");
        ProcessStartInfo start = OwnProgram.With("run", "--input", SmallPicture(), "--out", PathOf("run"), "--trace", "/dev/stdout");
        string script = $"\"$@\" --video-out >(cat > '{PathOf("a.y4m")}') 2> '{PathOf("log")}' | cat";
        string trace = await Task.Run(() => Needs.Run("bash", ["-c", script, "bash", start.FileName, .. start.ArgumentList]))
            .WaitAsync(Patience);
        Assert.Contains("\"ph\"", JsonNode.Parse(trace)!.ToJsonString());
        Assert.Contains("1 frame of 192 x 192", File.ReadAllText(PathOf("log")));
        Assert.InRange(new FileInfo(PathOf("a.y4m")).Length, 192 * 192, (192 * 192) + 100);
    }
}
