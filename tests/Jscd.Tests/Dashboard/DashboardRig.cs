using System.Text.Json.Nodes;
using Jscd.Actors.Live;
using Jscd.Cli.Dashboard;
using Jscd.Imaging;
using Jscd.Tests.Support;

namespace Jscd.Tests.Dashboard;

/// <summary>A dashboard on a free port, whose frames come from the test, and a client for it.</summary>
internal sealed record DashboardRig(DashboardServer Server, LiveControls Controls, Traffic Traffic, HttpClient Client) : IAsyncDisposable
{
    public static DashboardSetting Setting { get; } =
        new("clip.y4m", ["A link."], "Joint", EbN0Db: 4.2, Loss: 0, MaxLoss: 0.5, FeedbackDelayMs: 2, DeadlineMs: 200);

    public static async Task<DashboardRig> StartAsync(DashboardSetting? setting = null)
    {
        var controls = new LiveControls();
        var traffic = new Traffic();
        DashboardServer server = await DashboardServer.StartAsync(0, setting ?? Setting, controls, traffic);
        var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = server.Address };
        return new DashboardRig(server, controls, traffic, client);
    }

    public static LiveFrame Frame(int number, Picture? picture = null)
    {
        picture ??= Pictures.Small;
        return new LiveFrame(number, "delivered", picture, picture, picture, JointPsnrDb: 35, SeparatePsnrDb: 25, LatencyMs: 40, Rounds: 3);
    }

    public Task<HttpResponseMessage> PostAsync(string json, string mediaType = "application/json") =>
        Client.PostAsync("conditions", new StringContent(json, null, mediaType));

    /// <summary>Returns with the headers, and leaves the body unread.</summary>
    public Task<HttpResponseMessage> OpenAsync(string route) => Client.GetAsync(route, HttpCompletionOption.ResponseHeadersRead);

    public async Task<JsonNode> PicturesAsync() => JsonNode.Parse(await Client.GetStringAsync("pictures"))!;

    public async Task<JsonNode> StateAsync()
    {
        using HttpResponseMessage events = await OpenAsync("events");
        using var reader = new StreamReader(await events.Content.ReadAsStreamAsync());
        while (await reader.ReadLineAsync() is not (null or "event: state"))
        {
        }

        return JsonNode.Parse((await reader.ReadLineAsync())!["data: ".Length..])!;
    }

    public async ValueTask DisposeAsync()
    {
        Client.Dispose();
        await Server.DisposeAsync();
    }
}
