using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using Jscd.Tests.Support;
using Microsoft.Playwright;

namespace Jscd.Tests.Dashboard;

/// <summary>A dashboard in headless Chromium, and what a user does with it. A test that uses it must be skippable.</summary>
internal sealed class DashboardBrowser : IAsyncDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private readonly IPlaywright _playwright;
    private readonly IBrowser _browser;
    private readonly Uri _address;
    private readonly ConcurrentQueue<string> _requests = [];
    private readonly ConcurrentQueue<string> _problems = [];

    private DashboardBrowser(IPlaywright playwright, IBrowser browser, IPage page, Uri address)
    {
        (_playwright, _browser, Page, _address) = (playwright, browser, page, address);
        page.SetDefaultTimeout((float)Patience.TotalMilliseconds);
        page.Request += (_, request) => _requests.Enqueue(request.Url);
        page.PageError += (_, error) => _problems.Enqueue(error);
        page.Console += (_, message) =>
        {
            // What the policy blocks never becomes a request.
            if (message.Text.Contains("Content Security Policy"))
            {
                _problems.Enqueue(message.Text);
            }
        };
    }

    public IPage Page { get; }

    /// <summary>Returns when the page has heard from the run.</summary>
    public static async Task<DashboardBrowser> OpenAsync(Uri address)
    {
        var options = new BrowserTypeLaunchOptions { ExecutablePath = Needs.Chromium };
        IPlaywright playwright = await Playwright.CreateAsync();
        try
        {
            IBrowser chromium = await playwright.Chromium.LaunchAsync(options);
            var browser = new DashboardBrowser(playwright, chromium, await chromium.NewPageAsync(), address);
            await browser.Page.GotoAsync(address.AbsoluteUri);
            await browser.WaitForTextAsync("#status", status => status != "Connecting");
            return browser;
        }
        catch
        {
            playwright.Dispose();
            throw;
        }
    }

    /// <summary>The number of the first frame after the given one whose pictures are seen.</summary>
    public async Task<int> WaitForFrameAsync(int after = -1) => (int)await WaitForNumberAsync("#frame", frame => frame > after);

    /// <summary>The first PSNR under the joint picture that is wanted, in dB.</summary>
    public Task<double> WaitForPsnrAsync(Func<double, bool> isWanted) => WaitForNumberAsync("#joint-psnr", isWanted);

    public Task WaitForEndAsync() => WaitForTextAsync("#status", status => status == "The run has ended");

    /// <summary>Moves ebn0_db, loss or feedback_delay_ms, and returns when the run has accepted the value.</summary>
    public async Task SlideAsync(string slider, double value)
    {
        IResponse response = await Page.RunAndWaitForResponseAsync(
            () => Page.Locator($"#{slider}").FillAsync(value.ToString(CultureInfo.InvariantCulture)),
            "**/conditions"
        );
        Assert.Equal(204, response.Status);
    }

    public async Task AssertSubjectIsTextAsync(string subject)
    {
        Assert.Equal(subject, await TextAsync("#subject"));
        Assert.Equal(0, await Page.Locator("#subject *").CountAsync());
    }

    /// <summary>The page has asked for nothing from elsewhere, and none of its scripts has failed.</summary>
    public void AssertSelfContained()
    {
        Assert.Contains($"{_address}events", _requests);
        Assert.All(_requests.Where(url => !url.StartsWith("data:", StringComparison.Ordinal)), url =>
            Assert.StartsWith($"{_address}", url)
        );
        Assert.Empty(_problems);
    }

    public async Task<string> TextAsync(string selector) => await Page.Locator(selector).TextContentAsync() ?? "";

    public async Task<string> WaitForTextAsync(string selector, Func<string, bool> isWanted)
    {
        var waited = Stopwatch.StartNew();
        string text;
        while (!isWanted(text = await TextAsync(selector)))
        {
            Assert.True(waited.Elapsed < Patience, $"{selector} still shows '{text}'. {string.Join(' ', _problems)}");
            await Task.Delay(50);
        }

        return text;
    }

    public async ValueTask DisposeAsync()
    {
        await _browser.DisposeAsync();
        _playwright.Dispose();
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private async Task<double> WaitForNumberAsync(string selector, Func<double, bool> isWanted) =>
        Number(await WaitForTextAsync(selector, text => text != "" && isWanted(Number(text))));
}
