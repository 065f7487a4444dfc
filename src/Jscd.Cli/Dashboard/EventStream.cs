using System.Text;
using Microsoft.AspNetCore.Http;

namespace Jscd.Cli.Dashboard;

/// <summary>Server-sent events for one browser. Each is made when the last has been sent, so none pile up behind a slow reader.</summary>
internal sealed class EventStream(RunView run, HttpResponse response, CancellationToken closed)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);
    private static readonly byte[] EndOfEvent = "\n\n"u8.ToArray();

    public async Task SendAsync()
    {
        response.ContentType = "text/event-stream";
        await SendEventAsync("setting", run.SettingJson());
        while (!run.Ended.IsCompleted)
        {
            await SendEventAsync("state", run.StateJson(hasEnded: false));
            await run.Ended.WaitAsync(Interval, closed).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await SendEventAsync("state", run.StateJson(hasEnded: true));

        // The server is gone before the page could ask for the last frame's pictures.
        if (run.Pictures.LatestJson() is { } pictures)
        {
            await SendEventAsync("pictures", pictures);
        }
    }

    private async Task SendEventAsync(string name, byte[] json)
    {
        closed.ThrowIfCancellationRequested();
        await response.Body.WriteAsync(Encoding.UTF8.GetBytes($"event: {name}\ndata: "), closed);
        await response.Body.WriteAsync(json, closed);
        await response.Body.WriteAsync(EndOfEvent, closed);
    }
}
