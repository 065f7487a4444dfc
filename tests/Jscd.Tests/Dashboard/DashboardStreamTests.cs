using System.Net;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Jscd.Cli.Dashboard;
using Jscd.Imaging;
using Jscd.Imaging.Formats;
using Jscd.Tests.Support;

namespace Jscd.Tests.Dashboard;

public sealed class DashboardStreamTests
{
    private static readonly TimeSpan Hung = TimeSpan.FromSeconds(60);

    [Fact]
    public async Task Stalled_clients_hold_up_neither_the_stream_nor_other_clients_nor_the_end()
    {
        const int Frames = 5000;
        await using DashboardRig rig = await DashboardRig.StartAsync(DashboardRig.Setting with { Lines = [new string('x', 16 << 20)] });
        Picture picture = Pictures.Sample("astronaut.png");
        rig.Server.Show(DashboardRig.Frame(0, picture));

        // The first event is more than the sockets' buffers hold, so the server cannot finish writing it.
        using HttpResponseMessage events = await rig.OpenAsync("events");
        using HttpResponseMessage pictures = await rig.OpenAsync("pictures");
        long allocatedBytes = await Task.Run(() =>
            {
                long before = GC.GetAllocatedBytesForCurrentThread();
                for (int frame = 1; frame < Frames; frame++)
                {
                    rig.Server.Show(DashboardRig.Frame(frame, picture));
                }

                return GC.GetAllocatedBytesForCurrentThread() - before;
            })
            .WaitAsync(Hung);

        // Encoding or copying a picture would take a hundred times as much.
        Assert.InRange(allocatedBytes / Frames, 0, 4096);
        Assert.Equal(Frames - 1, (await rig.PicturesAsync()).Number("score.frame"));
        await rig.Server.DisposeAsync().AsTask().WaitAsync(Hung);
        await Assert.ThrowsAsync<HttpRequestException>(() => events.Content.ReadAsStringAsync());
    }

    [Fact]
    public async Task It_counts_every_frame_but_keeps_only_recent_scores_and_the_last_pictures()
    {
        await using DashboardRig rig = await DashboardRig.StartAsync();
        WeakReference first = ShowNewPicture(rig.Server);
        for (int frame = 1; frame < 1000; frame++)
        {
            string status = (frame % 10) switch { 1 or 2 => "late", 3 => "dropped", _ => "delivered" };
            rig.Server.Show(DashboardRig.Frame(frame) with { Status = status });
        }

        GC.Collect();
        Assert.False(first.IsAlive);
        JsonNode state = await rig.StateAsync();
        Assert.Equal("""{"delivered":700,"late":200,"dropped":100}""", state["frames"]!.ToJsonString());
        Assert.Equal(3000, state.Number("messages.verdicts"));
        Assert.Equal(Enumerable.Range(880, 120), state["recent"]!.AsArray().Select(score => (int)score!.Number("frame")));
    }

    [Fact]
    public async Task The_three_pictures_come_together_and_unchanged()
    {
        await using DashboardRig rig = await DashboardRig.StartAsync();
        Assert.Equal(HttpStatusCode.NoContent, (await rig.Client.GetAsync("pictures")).StatusCode);
        Picture[] shown = [.. new[] { 3, 3, 1 }.Select((channels, seed) => Pictures.Noise(33, 17, channels, 8, seed))];
        rig.Server.Show(DashboardRig.Frame(7) with { Sent = shown[0], Separate = shown[1], Joint = shown[2] });
        JsonNode pictures = await rig.PicturesAsync();
        Assert.All(
            shown.Zip(["sent", "separate", "joint"]),
            pair => Assert.Equal(0, Pictures.PeakDifference(pair.First, Decode(Convert.FromBase64String((string)pictures[pair.Second]!))))
        );
    }

    [Fact]
    public void A_frame_is_encoded_once_for_all_who_ask()
    {
        LiveFrame latest = DashboardRig.Frame(0);
        var cache = new PictureCache(() => latest);
        byte[]? first = cache.LatestJson();
        Assert.Same(first, cache.LatestJson());
        latest = DashboardRig.Frame(1);
        Assert.NotEqual(first, cache.LatestJson());
    }

    [Fact]
    public void A_large_deep_picture_is_averaged_down_to_8_bits()
    {
        // One column in three is white, and the last stands alone in its square.
        Picture stripes = Pictures.Make(1300, 4, 1, 12, (x, _, _) => x % 3 == 0 ? 4095 : 0);
        Picture expected = Pictures.Make(434, 2, 1, 8, (x, _, _) => x == 433 ? 255 : 85);
        Assert.Equal(0, Pictures.PeakDifference(expected, Decode(Thumbnail.Png(stripes))));
    }

    private static Picture Decode(byte[] png) => SkiaFormats.Decode(png, "PNG", Assert.Fail);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference ShowNewPicture(DashboardServer server)
    {
        Picture picture = Pictures.Noise(8, 8, 1, 8, seed: 1);
        server.Show(DashboardRig.Frame(0, picture));
        return new WeakReference(picture);
    }
}
