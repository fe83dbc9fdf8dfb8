using System.Net;
using System.Net.Http.Json;
using RcFirmware.Core;
using RcFirmware.Monitor.Hosting;
using RcFirmware.Monitor.Web;
using RcFirmware.Testing;

namespace RcFirmware.Monitor.Tests;

public class HttpTests
{
    private const string Token = "correct-horse-battery";

    [Theory]
    [InlineData("0.0.0.0", null, "needs an access token")]
    [InlineData("::", null, "needs an access token")]
    [InlineData("0.0.0.0", "", "at least 12")]
    public void Beyond_loopback_a_real_token_is_required(string address, string? token, string message)
    {
        var options = new MonitorOptions { Broker = Site.BrokerAt(Mosquitto.Host), HttpAddress = IPAddress.Parse(address), AccessToken = token };

        Assert.Contains(message, Assert.Throws<InputException>(() => new Gate(options)).Message);
    }

    [SkippableFact]
    public async Task With_a_token_every_route_needs_it()
    {
        await using var site = await Site.StartAsync(token: Token);

        foreach (string route in new[] { "", "page/view", "api/status", "api/decisions", "api/decisions.csv", "api/survey.csv", "api/readings.csv" })
        {
            Assert.Equal(HttpStatusCode.Unauthorized, (await site.Http.GetAsync(route)).StatusCode);
        }

        site.Http.DefaultRequestHeaders.Authorization = new("Bearer", Token + "x");
        Assert.Equal(HttpStatusCode.Unauthorized, (await site.Http.GetAsync("api/decisions")).StatusCode);
        site.Http.DefaultRequestHeaders.Authorization = new("Bearer", Token);
        Assert.Equal("[]", await site.Http.GetStringAsync("api/decisions"));
    }

    [SkippableFact]
    public async Task Without_a_token_only_loopback_names_are_answered()
    {
        await using var site = await Site.StartAsync();

        foreach ((string host, bool served) in new[] { ("localhost:80", true), ("[::1]:80", true), ("rebound.example", false), ("127.0.0.1.example", false) })
        {
            site.Http.DefaultRequestHeaders.Host = host;
            Assert.Equal(served ? HttpStatusCode.OK : HttpStatusCode.Forbidden, (await site.Http.GetAsync("api/status")).StatusCode);
        }
    }

    [SkippableFact]
    public async Task Demo_buttons_take_only_sensible_JSON_from_the_page_itself()
    {
        var demo = new FakeDemo();
        await using var site = await Site.StartAsync(demo);

        Assert.Equal(HttpStatusCode.BadRequest, (await site.Http.PostAsJsonAsync("page/demo", new { loss = 1.5 })).StatusCode);
        Assert.Equal(HttpStatusCode.BadRequest, (await site.Http.PostAsJsonAsync("page/demo", new { node = "attic", running = false })).StatusCode);
        Assert.Equal(HttpStatusCode.BadRequest, (await site.Http.PostAsync("page/demo", new StringContent("""{"loss":1}"""))).StatusCode);
        site.Http.DefaultRequestHeaders.Add("Origin", "http://other.example");
        Assert.Equal(HttpStatusCode.Forbidden, (await site.Http.PostAsJsonAsync("page/demo", new { loss = 1 })).StatusCode);
        Assert.Equal(0.2, demo.Loss);
    }

    [SkippableFact]
    public async Task Outside_the_demo_its_route_is_absent()
    {
        await using var site = await Site.StartAsync();

        Assert.Equal(HttpStatusCode.NotFound, (await site.Http.PostAsJsonAsync("page/demo", new { loss = 1 })).StatusCode);
    }

    [SkippableFact]
    public async Task Exports_keep_SQL_and_formulas_as_text()
    {
        await using var site = await Site.StartAsync();
        Assert.Contains("no survey readings", await (await site.Http.GetAsync("api/survey.csv")).Content.ReadAsStringAsync());

        await site.Nodes.SendAsync("rcnet/home/@hall/reading", new { slot = 1, reading = -4.25 });
        await site.Nodes.SendAsync("rcnet/home/@hall/reading", """{"slot":2,"reading":null}""");
        await site.Nodes.SendAsync("rcnet/home/'); DROP TABLE decisions --/decision", Site.Decision(1, first: "=SUM(A1)"));
        await site.DecisionsAsync(reports: 1);
        await Wait.UntilAsync(async () => (await site.Http.GetAsync("api/survey.csv")).IsSuccessStatusCode);

        Assert.Equal("time,node,value\n2026-03-14T09:26:53.589Z,'@hall,-4.25\n", await site.Http.GetStringAsync("api/survey.csv"));
        Assert.Equal(
            """
            time,network,round,decision,direction,first,first_id,statistic,reports,reported_by,late,id
            2026-03-14T09:26:53.589Z,home,1,change,up,'=SUM(A1),2,7.9,1,"'); DROP TABLE decisions --",false,1-2-9f2c01ab

            """,
            await site.Http.GetStringAsync("api/decisions.csv"));
    }

    [SkippableFact]
    public async Task A_port_in_use_is_named()
    {
        await using var site = await Site.StartAsync();
        int port = site.Monitor.Address.Port;

        var error = await Assert.ThrowsAsync<InputException>(() => MonitorHost.StartAsync(new() { Broker = Site.BrokerAt(site.Broker.Address), HttpPort = port }));
        Assert.Contains($"127.0.0.1:{port}", error.Message);
    }
}
