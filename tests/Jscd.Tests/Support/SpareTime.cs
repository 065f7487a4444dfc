using System.Diagnostics;
using System.Text.Json.Nodes;
using Jscd.Cli;
using Jscd.Tests.Clusters;

namespace Jscd.Tests.Support;

/// <summary>
/// For long runs on the virtual clock. Each is a process of the lowest priority, so it takes what the other tests leave of the
/// cores, and delays none that is on the real clock. A subclass names a collection of its own, to run beside them.
/// </summary>
public abstract class SpareTime : Scratch
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(30);

    protected static async Task<Outcome> JscdInSpareTime(params string[] arguments)
    {
        using var process = Process.Start(OwnProgram.With(arguments))!;
        try
        {
            process.PriorityClass = ProcessPriorityClass.Idle;
            var (output, errors) = (new StreamText(process.StandardOutput), new StreamText(process.StandardError));
            await Wait.Until(() => Task.FromResult(process.HasExited && output.HasEnded && errors.HasEnded), () => errors.Text, Patience);
            return new Outcome(process.ExitCode, output.Text, errors.Text);
        }
        finally
        {
            process.Kill();
        }
    }

    /// <summary>The JSON summary of a run on Lena. The keys that it adds save time, and change no figure of the summary.</summary>
    protected async Task<JsonNode> OnLena(string settings, params string[] scenario)
    {
        var keys = Set($"input.encode-once=on report.traced-frames=0 {settings}");
        return (await JscdInSpareTime(["run", .. scenario, "--input", Needs.Lena, "--out", NewPath(), "--json", .. keys])).Json;
    }
}
