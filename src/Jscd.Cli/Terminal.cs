using System.Text.Json;
using Jscd.Actors;
using Spectre.Console;

namespace Jscd.Cli;

/// <summary>Where a command writes. Results go to the output, and logs and progress to the error stream.</summary>
internal sealed record Terminal(TextWriter Out, TextWriter Error, bool ShowsProgress)
{
    /// <summary>Stands in for the console's standard input.</summary>
    public Stream? BinaryIn { get; init; }

    public Func<Stream> OpenBinaryOut { get; init; } = StandardOutput.Open;

    public void PrintJson<T>(T result) => Out.WriteLine(JsonSerializer.Serialize(result, RunSummary.JsonOptions));

    /// <summary>Prints a result as JSON, or else the lines that put it in words.</summary>
    public void Print<T>(T result, IEnumerable<string> lines, bool asJson)
    {
        if (asJson)
        {
            PrintJson(result);
            return;
        }

        foreach (string line in lines)
        {
            Out.WriteLine(line);
        }
    }

    public Task WithProgressAsync(string title, Func<Action<double>, Task> job) => WithProgressAsync(title, async report =>
        {
            await job(report);
            return true;
        });

    /// <summary>Runs a job under a progress bar, on a terminal. The job reports the share that it has done.</summary>
    public async Task<T> WithProgressAsync<T>(string title, Func<Action<double>, Task<T>> job)
    {
        if (!ShowsProgress)
        {
            return await job(_ => { });
        }

        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Error), Interactive = InteractionSupport.Yes }
        );
        return await console
            .Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .StartAsync(progress =>
            {
                ProgressTask bar = progress.AddTask(Markup.Escape(title), maxValue: 1);
                return job(share => bar.Value = share);
            });
    }
}
