using System.Text.Json.Nodes;
using RcFirmware.Testing;

namespace RcFirmware.Monitor.Tests;

public sealed class LimitTests : IDisposable
{
    private readonly Receiver _receiver = new();

    public void Dispose() => _receiver.Dispose();

    [SkippableFact]
    public async Task A_limit_is_stored_and_told_though_a_node_of_the_last_release_reports_it_first()
    {
        await using var site = await Site.StartAsync(notify: _receiver.HomeAssistant);
        object[] limits = [new { quantity = "temperature", direction = "up", limit = -15.5, passed = true }, "faulty"];

        await site.SendAsync("rcnet/home/hall/decision", Site.With(Site.Decision(1), new { quantity = "temperature" }));
        await site.SendAsync(
            "rcnet/home/hall/decision",
            Site.With(Site.Decision(2), new { quantity = "temperature", statistic = -1_000_015.5, change = 0.01 }));
        await site.SendAsync(
            "rcnet/home/kitchen/state", Site.With(Site.State(id: 2, alarm: true, round: 2), new { limits }));
        await site.DecisionsAsync(reports: 2);
        await site.SendNoticesAsync();

        JsonNode[] posts =
            [.. _receiver.Taken.Select(post => post.Json).Where(post => (string)post["type"] == "alarm")];
        Assert.Equal(
            ["Alarm in home: Temperature rose", "Alarm in home: Temperature above -15.5 °C"],
            posts.Select(post => (string)post["title"]));
        Assert.Equal([null, -15.5], posts.Select(post => (double?)post["limit"]));
        Assert.Equal(
            [null, -15.5], (await site.GetAsync("api/alarms")).AsArray().Select(each => (double?)each["limit"]));
        Assert.Equal(-15.5, (double)(await site.GetAsync("api/decisions"))[1]["limit"]);
        Assert.Contains(
            "Its temperature went above -15.5 °C, and is not yet back.",
            site.Home.Nodes.Single(node => node.Name == "kitchen").Notes);
    }

    [SkippableFact]
    public async Task Its_alarm_outlasts_a_later_change_and_ends_when_the_reading_is_back()
    {
        await using var site = await Site.StartAsync();
        async Task<string> EndingAsync(int round, bool passed)
        {
            object[] limits = [new { quantity = "temperature", direction = "up", limit = -15, passed }];
            site.Pass(20);
            await site.SendAsync(
                "rcnet/home/kitchen/state", Site.With(Site.State(id: 2, alarm: true, round: round), new { limits }));
            site.Pass(1);
            return (string)(await site.GetAsync("api/alarms"))[0]["ending"];
        }

        await site.SendAsync(
            "rcnet/home/kitchen/decision", Site.With(Site.Decision(1), new { quantity = "temperature", limit = -15 }));
        await site.DecisionsAsync(reports: 1);
        Assert.Equal("standing", await EndingAsync(round: 1, passed: true));

        await site.SendAsync("rcnet/home/kitchen/decision", Site.Decision(2));
        await site.DecisionsAsync(reports: 2);
        Assert.Equal("standing", await EndingAsync(round: 2, passed: true));
        Assert.Equal("seen", await EndingAsync(round: 2, passed: false));
    }
}
