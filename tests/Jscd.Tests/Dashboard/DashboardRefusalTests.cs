using System.Net;
using System.Net.Http.Json;
using System.Net.NetworkInformation;
using Jscd.Cli.Dashboard;
using Jscd.Core;
using Jscd.Scenarios.Timing;

namespace Jscd.Tests.Dashboard;

public sealed class DashboardRefusalTests
{
    [Theory]
    [InlineData("Host", "localhost:PORT", true)]
    [InlineData("Host", "example.test:PORT", false)]
    [InlineData("Host", "localhost.example.test:PORT", false)]
    [InlineData("Host", "localhost", false)]
    [InlineData("Host", "127.0.0.1:1", false)]
    [InlineData("Origin", "http://127.0.0.1:PORT", true)]
    [InlineData("Origin", "http://example.test:PORT", false)]
    [InlineData("Origin", "http://127.0.0.1:1", false)]
    [InlineData("Origin", "https://127.0.0.1:PORT", false)]
    [InlineData("Origin", "null", false)]
    [InlineData("Sec-Fetch-Site", "same-origin", true)]
    [InlineData("Sec-Fetch-Site", "same-site", false)]
    [InlineData("Sec-Fetch-Site", "cross-site", false)]
    public async Task Only_its_own_host_name_and_origin_are_answered(string header, string value, bool isAdmitted)
    {
        await using DashboardRig rig = await DashboardRig.StartAsync();
        rig.Client.DefaultRequestHeaders.Add(header, value.Replace("PORT", $"{rig.Server.Address.Port}"));
        foreach (string route in new[] { "", "page.js", "events", "pictures" })
        {
            using HttpResponseMessage response = await rig.OpenAsync(route);
            Assert.Equal((isAdmitted, !isAdmitted), (response.IsSuccessStatusCode, response.StatusCode == HttpStatusCode.Forbidden));
        }

        await rig.PostAsync("""{"loss":0.25}""");
        Assert.Equal(isAdmitted ? 0.25 : null, rig.Controls.Current.Loss);
    }

    [Theory]
    [InlineData("""{"ebn0_db":10.5}""", "ebn0_db must be from 0 to 10")]
    [InlineData("""{"ebn0_db":3,"loss":0.6}""", "loss must be from 0 to 0.5")]
    [InlineData("""{"feedback_delay_ms":-1}""", "feedback_delay_ms must be from 0 to 50")]
    [InlineData("""{"seed":2}""", "the conditions are ebn0_db, loss, feedback_delay_ms")]
    [InlineData("""{"loss":1e999}""", "must be")]
    [InlineData("""{"loss":"NaN"}""", "a JSON object of numbers")]
    [InlineData("""{"loss":null}""", "a JSON object of numbers")]
    [InlineData("""{"loss":0.1,"loss":0.2}""", "each named once")]
    [InlineData("""{"loss":""", "a JSON object of numbers")]
    [InlineData("null", "a JSON object of numbers")]
    [InlineData("", "a JSON object of numbers")]
    public async Task A_bad_value_is_named_and_changes_nothing(string json, string cause)
    {
        await using DashboardRig rig = await DashboardRig.StartAsync();
        using HttpResponseMessage response = await rig.PostAsync(json);
        Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
        Assert.Contains(cause, await response.Content.ReadAsStringAsync());
        Assert.Equal(Conditions.Unchanged, rig.Controls.Current);
    }

    [Fact]
    public async Task Only_a_small_JSON_post_of_what_the_channel_has_makes_a_change()
    {
        const string Change = """{"loss":0.25}""";
        await using DashboardRig rig = await DashboardRig.StartAsync(DashboardRig.Setting with { EbN0Db = null });
        Assert.Equal(HttpStatusCode.UnsupportedMediaType, (await rig.PostAsync(Change, "text/plain")).StatusCode);
        Assert.Equal(HttpStatusCode.MethodNotAllowed, (await rig.Client.GetAsync("conditions?loss=0.25")).StatusCode);
        Assert.Equal(HttpStatusCode.MethodNotAllowed, (await rig.Client.PutAsJsonAsync("conditions", new { loss = 0.25 })).StatusCode);
        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, (await rig.PostAsync(Change.PadRight(2000))).StatusCode);
        Assert.Equal(HttpStatusCode.BadRequest, (await rig.PostAsync("""{"ebn0_db":0}""")).StatusCode);
        Assert.Equal(HttpStatusCode.NotFound, (await rig.Client.GetAsync("jscd.dll")).StatusCode);
        Assert.Equal(Conditions.Unchanged, rig.Controls.Current);

        Assert.Equal(HttpStatusCode.NoContent, (await rig.PostAsync(Change)).StatusCode);
        Assert.Equal(new Conditions(Loss: 0.25), rig.Controls.Current);
    }

    [Fact]
    public async Task A_port_in_use_or_out_of_range_is_refused_in_one_line()
    {
        await using DashboardRig rig = await DashboardRig.StartAsync();
        foreach ((int port, string cause) in new[] { (rig.Server.Address.Port, "is in use"), (-1, "not -1"), (65536, "from 0 to 65535") })
        {
            InvalidInputException error = await Assert.ThrowsAsync<InvalidInputException>(() =>
                DashboardServer.StartAsync(port, DashboardRig.Setting, rig.Controls, rig.Traffic)
            );
            Assert.Contains(cause, Assert.Single(error.Message.Split('\n')));
        }
    }

    [Fact]
    public async Task It_listens_on_loopback_and_is_silent_whatever_the_environment_says()
    {
        string[] variables = ["ASPNETCORE_URLS", "Kestrel__Endpoints__Http__Url"];
        TextWriter console = Console.Out;
        using var output = new StringWriter();
        Console.SetOut(output);
        Array.ForEach(variables, name => Environment.SetEnvironmentVariable(name, "http://127.0.0.2:0"));
        try
        {
            await using DashboardRig rig = await DashboardRig.StartAsync();
            IPEndPoint[] listeners = IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners();
            Assert.Equal(IPAddress.Loopback, Assert.Single(listeners, listener => listener.Port == rig.Server.Address.Port).Address);
            using HttpResponseMessage page = await rig.Client.GetAsync("");
            Assert.StartsWith("default-src 'none';", Assert.Single(page.Headers.GetValues("Content-Security-Policy")));
        }
        finally
        {
            Array.ForEach(variables, name => Environment.SetEnvironmentVariable(name, null));
            Console.SetOut(console);
        }

        Assert.Equal("", output.ToString());
    }
}
