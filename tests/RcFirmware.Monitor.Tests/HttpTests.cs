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

    private static readonly string[] Changing =
    [
        "api/alarms/1/acknowledge", "api/alarms/1/false", "api/alarms/acknowledge", "api/gaps/acknowledge", "api/nodes/retire",
        "api/notify/test", "api/quiet", "api/quiet/1/remove", "api/survey/start", "api/survey/finish", "api/calibration",
        "api/calibration/cancel", "api/calibration/apply", "api/revisions/1/restore", "api/publish",
    ];

    [Theory]
    [InlineData("0.0.0.0", null, "needs an access token")]
    [InlineData("::", null, "needs an access token")]
    [InlineData("0.0.0.0", "", "at least 12")]
    public void Beyond_loopback_a_real_token_is_required(string address, string? token, string message)
    {
        var options = new MonitorOptions { Broker = Site.BrokerAt(Mosquitto.Host), HttpAddress = IPAddress.Parse(address), AccessToken = token };

        Assert.Contains(message, Assert.Throws<InputException>(() => new AccessControl(options)).Message);
    }

    [SkippableFact]
    public async Task With_a_token_every_route_needs_it()
    {
        await using var site = await Site.StartAsync(token: Token);

        foreach (string route in new[] { "", "page/view", "api/status", "api/decisions", "api/decisions.csv", "api/survey.csv", "api/readings.csv", "api/chart", "api/alarms", "api/setup" })
        {
            Assert.Equal(HttpStatusCode.Unauthorized, (await site.Http.GetAsync(route)).StatusCode);
        }

        foreach (string route in Changing)
        {
            Assert.Equal(HttpStatusCode.Unauthorized, (await site.Http.PostAsync(route, null)).StatusCode);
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
    public async Task Nothing_is_changed_from_another_origin_or_by_a_link()
    {
        await using var site = await Site.StartAsync();
        await site.SendAsync("rcnet/home/hall/decision", Site.Decision(1));
        await site.DecisionsAsync(reports: 1);

        foreach (string route in Changing)
        {
            Assert.Equal(HttpStatusCode.MethodNotAllowed, (await site.Http.GetAsync(route)).StatusCode);
            foreach (string origin in new[] { "http://other.example", "null", "http://127.0.0.1:1" })
            {
                using var request = new HttpRequestMessage(HttpMethod.Post, route) { Headers = { { "Origin", origin } } };
                Assert.Equal(HttpStatusCode.Forbidden, (await site.Http.SendAsync(request)).StatusCode);
            }
        }

        Assert.Equal(1, site.Home.Unacknowledged);
    }

    [SkippableFact]
    public async Task A_bad_request_is_told_its_fault()
    {
        await using var site = await Site.StartAsync();
        await site.SendAsync("rcnet/home/hall/state", Site.State());
        (HttpMethod, string, string)[] requests =
        [
            (HttpMethod.Get, "api/chart?from=yesterday", "is not a time"),
            (HttpMethod.Get, "api/chart?last=soon", "length of time"),
            (HttpMethod.Get, "api/decisions?from=2026-03-15&to=2026-03-14", "must end after it starts"),
            (HttpMethod.Get, "api/alarms/7", "no alarm 7"),
            (HttpMethod.Post, "api/nodes/retire?node=attic", "has no node"),
            (HttpMethod.Post, "api/quiet?from=2026-03-01&to=2026-03-02", "no survey readings"),
            (HttpMethod.Post, "api/survey/start", "--boards"),
            (HttpMethod.Post, "api/notify/test", "--notify"),
        ];

        foreach ((HttpMethod method, string route, string fault) in requests)
        {
            HttpResponseMessage answer = await site.Http.SendAsync(new(method, route));
            Assert.InRange((int)answer.StatusCode, 400, 404);
            Assert.Contains(fault, await answer.Content.ReadAsStringAsync());
        }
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
