using System.Text;
using System.Text.Json.Nodes;
using RcFirmware.Monitor.Notifying;
using RcFirmware.Monitor.Problems;
using RcFirmware.Testing;

namespace RcFirmware.Monitor.Tests;

public sealed class NotifyTests : IDisposable
{
    private readonly Receiver _receiver = new();

    private Uri HomeAssistant => new($"http://{_receiver.Host}/api/webhook/secret-id");

    public void Dispose() => _receiver.Dispose();

    [SkippableFact]
    public async Task An_alarm_is_posted_once_through_an_outage_and_restarts()
    {
        _receiver.Status = 503;
        await using var site = await Site.StartAsync(notify: HomeAssistant);
        foreach ((string node, double change) in new[] { ("hall", 0.1), ("kitchen", 2.5), ("hall", 0.1) })
        {
            await site.SendAsync($"rcnet/home/{node}/decision", Site.With(Site.Decision(1), new { quantity = "humidity", change }));
        }

        await Wait.UntilAsync(() => site.Home.Problems.Any(problem => problem.Kind == ProblemKind.NotNotified));
        Assert.DoesNotContain("secret-id", await site.Http.GetStringAsync("page/view"));
        await site.Monitor.DisposeAsync();
        _receiver.Status = 200;
        await site.StartMonitorAsync();
        await _receiver.BodiesAsync(1);
        await site.RestartMonitorAsync();
        await site.SendAsync("rcnet/home/hall/decision", Site.Decision(1));
        await site.SendAsync("rcnet/home/hall/decision", Site.With(Site.Decision(2), new { larger = true }));

        JsonNode[] posts = [.. (await _receiver.BodiesAsync(2)).Select(body => JsonNode.Parse(body))];
        Assert.Equal(["Alarm in home: Humidity rose", "Alarm in home: Readings rose much further"], posts.Select(post => (string)post["title"]));
        Assert.Contains("first at kitchen. Changes: kitchen +2.5 %, hall +0.1 %.", (string)posts[0]["message"]);
        Assert.Equal("application/json", _receiver.Taken.First().Headers["Content-Type"]);
    }

    [SkippableFact]
    public async Task The_parts_of_a_split_network_raise_one_alarm_between_them()
    {
        await using var site = await Site.StartAsync();
        string[] nodes = ["hall", "kitchen", "porch"];
        foreach ((int index, string node) in nodes.Index())
        {
            await site.SendAsync($"rcnet/home/{node}/state", new { id = index + 1, reading = 20, liveNodes = 1 });
        }

        foreach ((string node, int round) in nodes.Select(node => (node, 1)).Append(("hall", 2)))
        {
            await site.SendAsync($"rcnet/home/{node}/decision", Site.With(Site.Decision(round), new { id = node + round }));
        }

        await site.DecisionsAsync(reports: 4);
        Assert.Equal((2, 3), (site.Home.Unacknowledged, (await site.GetAsync("api/alarms/1"))["decisions"].AsArray().Count));

        await site.PostAsync("api/alarms/acknowledge");
        await site.SendAsync("rcnet/home/porch/decision", Site.With(Site.Decision(2), new { id = "a later event" }));
        await site.DecisionsAsync(reports: 5);
        Assert.Equal(1, site.Home.Unacknowledged);
    }

    [SkippableFact]
    public async Task A_problem_is_posted_when_it_has_lasted_and_again_only_after_it_has_gone()
    {
        await using var site = await Site.StartAsync(notify: HomeAssistant);
        async Task LastAsync(string health, int seconds)
        {
            for (int second = 0; second < seconds; second += 10)
            {
                await site.SendAsync("rcnet/home/hall/state", Site.State(health: health));
                site.Pass(10);
            }
        }

        await LastAsync("leap", 10);
        await LastAsync("stuck", 40);
        await site.RestartMonitorAsync(downSeconds: 600);
        await LastAsync("stuck", 40);
        await LastAsync("ok", 10);
        await LastAsync("stuck", 40);
        await LastAsync("ok", 40);
        await LastAsync("no-reading", 40);
        await LastAsync("leap", 40);

        string[] posts = await _receiver.BodiesAsync(3);
        Assert.Equal(["no-evidence", "no-evidence", "leap"], posts.Select(body => (string)JsonNode.Parse(body)["kind"]));
        Assert.Contains("no reading", posts[1]);
    }

    [Fact]
    public async Task An_ntfy_topic_gets_plain_text_within_its_limit_and_the_rest_in_headers()
    {
        using var webhook = new Webhook(new($"http://:tk_a%40b@{_receiver.Host}/my-topic"), format: null);
        Notice notice = Notice.Test(TestClock.Start) with { Title = "Café\r\nX-Email: x", Message = "x" + new string('é', 3000), Alarm = 1 };

        Assert.Null(await webhook.PostAsync(notice, default));

        (string body, Dictionary<string, string> headers) = Assert.Single(_receiver.Taken);
        Assert.Equal(notice.Message[..2000], body);
        Assert.Equal($"=?UTF-8?B?{Convert.ToBase64String(Encoding.UTF8.GetBytes(notice.Title))}?=", headers["X-Title"]);
        Assert.Equal(("high", $"Basic {Convert.ToBase64String(":tk_a@b"u8)}"), (headers["X-Priority"], headers["Authorization"]));
    }

    [Fact]
    public async Task A_name_too_long_for_an_ntfy_topic_gets_JSON()
    {
        using var webhook = new Webhook(new($"http://{_receiver.Host}/{new string('a', 65)}"), format: null);

        Assert.Null(await webhook.PostAsync(Notice.Test(TestClock.Start), default));
        Assert.Equal("test", (string)JsonNode.Parse(Assert.Single(_receiver.Taken).Body)["type"]);
    }

    [Fact]
    public async Task A_redirect_is_no_delivery()
    {
        _receiver.Status = 302;
        using var webhook = new Webhook(HomeAssistant, format: null);

        Assert.Contains("moved", await webhook.PostAsync(Notice.Test(TestClock.Start), default));
    }
}
