using Jscd.Cli.Dashboard;
using Jscd.Scenarios.Timing;

namespace Jscd.Tests.Dashboard;

public sealed class DashboardPageTests
{
    [SkippableFact]
    public async Task The_page_follows_a_run_to_its_end_and_its_sliders_steer_it()
    {
        await using DashboardRig rig = await DashboardRig.StartAsync();
        await using DashboardBrowser browser = await DashboardBrowser.OpenAsync(rig.Server.Address);
        using var clock = new PeriodicTimer(TimeSpan.FromMilliseconds(40));
        Task<int> stream = StreamAsync(rig, clock);

        await browser.WaitForFrameAsync(after: await browser.WaitForFrameAsync());
        Assert.Equal(34.2, await browser.WaitForPsnrAsync(_ => true));
        await browser.WaitForTextAsync("[data-edge=estimates]", rate => rate != "0/s");
        Assert.Equal("0/s", await browser.TextAsync("[data-edge=frames]"));
        Assert.Equal(3, await browser.Page.Locator("#pictures img:visible").CountAsync());
        Assert.Contains("L", await browser.Page.Locator("#psnr-chart .separate").GetAttributeAsync("d"));
        Assert.Contains("L", await browser.Page.Locator("#snr-chart .snr").GetAttributeAsync("d"));
        Assert.Equal(1, await browser.Page.Locator("#latency-chart .deadline").CountAsync());

        await browser.SlideAsync("ebn0_db", 1.5);
        await browser.SlideAsync("loss", 0.125);
        await browser.SlideAsync("feedback_delay_ms", 20);
        Assert.Equal(new Conditions(1.5, 0.125, 20), rig.Controls.Current);
        await browser.WaitForPsnrAsync(psnrDb => psnrDb == 31.5);

        // As another browser would.
        await rig.PostAsync("""{"loss":0.25}""");
        await browser.WaitForTextAsync("output[for=loss]", loss => loss == "25%");

        clock.Dispose();
        int frames = await stream;
        rig.Traffic.CountRequest("channel");
        rig.Server.Show(DashboardRig.Frame(frames) with { Status = "dropped", LatencyMs = null });
        await rig.Server.DisposeAsync();
        await browser.WaitForEndAsync();
        Assert.Equal(frames, await browser.WaitForFrameAsync(after: frames - 1));
        Assert.Equal(($"{frames}", "1"), (await browser.TextAsync("#count-delivered"), await browser.TextAsync("#count-dropped")));
        Assert.Equal("queue 1", await browser.TextAsync("[data-stage=channel]"));
        Assert.True(await browser.Page.Locator("#loss").IsDisabledAsync());
        browser.AssertSelfContained();
    }

    [SkippableFact]
    public async Task Markup_stays_text_and_what_the_run_lacks_is_left_out()
    {
        const string Markup = "<img src=x onerror=\"document.title='run'\"><b>&amp;\n\n</script>.y4m";
        var setting = new DashboardSetting(Markup, [Markup], Markup, EbN0Db: null, 0.1, MaxLoss: 1, FeedbackDelayMs: 0, DeadlineMs: null);
        await using DashboardRig rig = await DashboardRig.StartAsync(setting);
        await using DashboardBrowser browser = await DashboardBrowser.OpenAsync(rig.Server.Address);
        rig.Server.Show(DashboardRig.Frame(0) with { Separate = null, SeparatePsnrDb = null });
        await browser.WaitForFrameAsync();

        await browser.AssertSubjectIsTextAsync(Markup);
        Assert.Equal((Markup, Markup), (await browser.TextAsync("#lines"), await browser.TextAsync("#joint-name")));
        Assert.Equal(2, await browser.Page.Locator("img:visible").CountAsync());
        Assert.Equal(0, await browser.Page.Locator("#latency-chart .deadline").CountAsync());
        Assert.True(await browser.Page.Locator("#snr").IsHiddenAsync());
        Assert.True(await browser.Page.Locator("#ebn0_db").IsDisabledAsync());
        Assert.True(await browser.Page.Locator("#loss").IsEnabledAsync());
        browser.AssertSelfContained();
    }

    /// <summary>Shows a frame at each tick, with a PSNR that follows Eb/N0. Returns how many.</summary>
    private static async Task<int> StreamAsync(DashboardRig rig, PeriodicTimer clock)
    {
        int frames = 0;
        while (await clock.WaitForNextTickAsync())
        {
            rig.Traffic.CountRequest("source-decoder");
            rig.Traffic.CountReply("source-decoder");
            double ebN0Db = rig.Controls.Current.EbN0Db ?? DashboardRig.Setting.EbN0Db!.Value;
            rig.Server.Show(DashboardRig.Frame(frames++) with { JointPsnrDb = 30 + ebN0Db, EsN0Db = ebN0Db });
        }

        return frames;
    }
}
